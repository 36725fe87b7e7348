import { AUTOMATION_SETTINGS } from './areas/automation.ts'
import { COMMUNITY_SETTINGS } from './areas/community.ts'
import { GATEWAY_SETTINGS } from './areas/gateway.ts'
import { LIMIT_SETTINGS } from './areas/limits.ts'
import { MEDIA_SETTINGS } from './areas/media.ts'
import { PAYMENT_SETTINGS } from './areas/payments.ts'
import { RETENTION_SETTINGS } from './areas/retention.ts'
import { WALLET_SETTINGS } from './areas/wallets.ts'

/** The headings of the console's form and of the reference page. */
export const SETTING_AREAS = {
  Community: COMMUNITY_SETTINGS,
  Media: MEDIA_SETTINGS,
  Automation: AUTOMATION_SETTINGS,
  Payments: PAYMENT_SETTINGS,
  Wallets: WALLET_SETTINGS,
  Retention: RETENTION_SETTINGS,
  Gateway: GATEWAY_SETTINGS,
  Limits: LIMIT_SETTINGS,
}

export const SETTINGS = {
  ...COMMUNITY_SETTINGS,
  ...MEDIA_SETTINGS,
  ...AUTOMATION_SETTINGS,
  ...PAYMENT_SETTINGS,
  ...WALLET_SETTINGS,
  ...RETENTION_SETTINGS,
  ...GATEWAY_SETTINGS,
  ...LIMIT_SETTINGS,
}

export type SettingName = keyof typeof SETTINGS
export type Settings = { [Name in SettingName]: (typeof SETTINGS)[Name]['initial'] }

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[]

export function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(SETTINGS, name)
}
