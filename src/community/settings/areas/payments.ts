export const PAYMENT_SETTINGS = {}
