export const RETENTION_SETTINGS = {}
