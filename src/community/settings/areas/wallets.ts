export const WALLET_SETTINGS = {}
