import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

export interface BadgeTables {
  badge_templates: InCommunity & {
    pubkey: string
    identifier: string
    name: string
    description: string
    image: string
    created_at: number
  }
  /** The badge that a role follows. */
  badge_roles: InCommunity & { role_id: string; a_tag: string }
  /** Roles that were given for a badge. Only these are taken away with it. */
  badge_grants: InCommunity & { role_id: string; pubkey: string }
}

export const BADGE_TABLES: Record<keyof BadgeTables, TableShape> = {
  badge_templates: inCommunity({
    columns: {
      pubkey: 'text',
      identifier: 'text',
      name: 'text',
      description: 'text',
      image: 'text',
      created_at: 'integer',
    },
    key: ['pubkey', 'identifier'],
  }),
  badge_roles: inCommunity({ columns: { role_id: 'text', a_tag: 'text' }, key: ['role_id'] }),
  badge_grants: inCommunity({ columns: { role_id: 'text', pubkey: 'text' }, key: ['role_id', 'pubkey'] }),
}
