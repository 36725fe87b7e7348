export const GATEWAY_SETTINGS = {}
