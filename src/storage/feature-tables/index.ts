import type { TableShape } from '../migrations/create-table.ts'
import { BADGE_TABLES, type BadgeTables } from './badges.ts'
import { CALENDAR_TABLES, type CalendarTables } from './calendar.ts'
import { DID_TABLES, type DidTables } from './did.ts'
import { FEED_TABLES, type FeedTables } from './feeds.ts'
import { IDENTITY_TABLES, type IdentityTables } from './identities.ts'
import { MEDIA_TABLES, type MediaTables } from './media.ts'
import { PAYMENT_TABLES, type PaymentTables } from './payments.ts'
import { SEMANTIC_TABLES, type SemanticTables } from './semantic.ts'
import { WALLET_TABLES, type WalletTables } from './wallets.ts'

export type FeatureTables = BadgeTables &
  CalendarTables &
  MediaTables &
  DidTables &
  IdentityTables &
  FeedTables &
  SemanticTables &
  PaymentTables &
  WalletTables

/** As the first migration makes them. A later change to a table is a migration of its own. */
export const FEATURE_TABLES: Record<string, TableShape> = {
  ...BADGE_TABLES,
  ...CALENDAR_TABLES,
  ...MEDIA_TABLES,
  ...DID_TABLES,
  ...IDENTITY_TABLES,
  ...FEED_TABLES,
  ...SEMANTIC_TABLES,
  ...PAYMENT_TABLES,
  ...WALLET_TABLES,
}
