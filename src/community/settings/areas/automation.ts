export const AUTOMATION_SETTINGS = {}
