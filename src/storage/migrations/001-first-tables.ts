import { sql, type Kysely } from 'kysely'
import type { Engine } from '../engine.ts'
import { FEATURE_TABLES } from '../feature-tables/index.ts'
import { createTable, inCommunity, type TableShape } from './create-table.ts'

const TABLES: Record<string, TableShape> = {
  instance_values: { columns: { name: 'text', value: 'text' }, key: ['name'] },
  instance_owners: { columns: { pubkey: 'text' }, key: ['pubkey'] },
  communities: {
    columns: { id: 'serial', slug: 'text', host: 'text?', sealed_key: 'text', created_at: 'integer' },
    unique: [['slug'], ['host']],
  },
  settings: inCommunity({ columns: { name: 'text', value: 'text' }, key: ['name'] }),
  members: inCommunity({
    columns: {
      pubkey: 'text',
      rank: 'text',
      added_by: 'text?',
      reason: 'text?',
      joined_at: 'integer',
      expires_at: 'integer?',
    },
    key: ['pubkey'],
  }),
  mutes: inCommunity({ columns: { pubkey: 'text', until: 'integer?', reason: 'text?' }, key: ['pubkey'] }),
  rules: inCommunity({
    columns: {
      id: 'text',
      effect: 'text',
      type: 'text',
      value: 'text',
      reason: 'text?',
      active: 'integer',
      created_by: 'text',
      created_at: 'integer',
    },
    key: ['id'],
    unique: [['effect', 'type', 'value']],
  }),
  roles: inCommunity({
    columns: {
      id: 'text',
      name: 'text',
      description: 'text?',
      color: 'text?',
      icon: 'text?',
      priority: 'integer',
      group_name: 'text?',
    },
    key: ['id'],
  }),
  member_roles: inCommunity({
    columns: { pubkey: 'text', role_id: 'text', expires_at: 'integer?' },
    key: ['pubkey', 'role_id'],
  }),
  categories: inCommunity({
    columns: { id: 'text', name: 'text', position: 'integer', role_ids: 'text', deleted: 'integer' },
    key: ['id'],
  }),
  channels: inCommunity({
    columns: {
      id: 'text',
      position: 'integer',
      category_id: 'text?',
      details: 'text',
      deleted: 'integer',
      created_at: 'integer',
    },
    key: ['id'],
  }),
  channel_members: inCommunity({
    columns: { channel_id: 'text', pubkey: 'text', is_admin: 'integer' },
    key: ['channel_id', 'pubkey'],
    indexes: [['pubkey']],
  }),
  invites: inCommunity({
    columns: {
      id: 'text',
      code: 'text',
      channel_id: 'text?',
      role_ids: 'text',
      max_uses: 'integer?',
      uses: 'integer',
      expires_at: 'integer?',
      created_by: 'text',
      created_at: 'integer',
    },
    key: ['code'],
  }),
  access_requests: inCommunity({
    columns: {
      id: 'text',
      pubkey: 'text',
      category_id: 'text?',
      channel_id: 'text?',
      message: 'text?',
      status: 'text',
      decided_by: 'text?',
      reason: 'text?',
      created_at: 'integer',
    },
    key: ['id'],
    indexes: [['pubkey']],
  }),
  assets: inCommunity({
    columns: { id: 'text', type: 'text', name: 'text', url: 'text', created_at: 'integer' },
    key: ['id'],
    unique: [['type', 'name']],
  }),
  bots: inCommunity({
    columns: { type: 'text', enabled: 'integer', display_name: 'text?', avatar_url: 'text?' },
    key: ['type'],
  }),
  report_resolutions: inCommunity({
    columns: { event_id: 'text', resolved_by: 'text', note: 'text?', resolved_at: 'integer' },
    key: ['event_id'],
  }),
  snapshots: inCommunity({ columns: { name: 'text', signed_at: 'integer', stale: 'integer' }, key: ['name'] }),
  audit: inCommunity({
    columns: {
      id: 'serial',
      actor: 'text',
      action: 'text',
      target: 'text?',
      reason: 'text?',
      door: 'text',
      details: 'text',
      created_at: 'integer',
    },
  }),
  alerts: inCommunity({
    columns: { type: 'text', actor: 'text', detail: 'text', count: 'integer', first_at: 'integer', last_at: 'integer' },
    key: ['type', 'actor'],
  }),
  backoffs: inCommunity({
    columns: {
      bucket: 'text',
      actor: 'text',
      count: 'integer',
      strikes: 'integer',
      window_ends_at: 'integer',
      blocked_until: 'integer',
    },
    key: ['bucket', 'actor'],
  }),
  sessions: { columns: { token_hash: 'text', pubkey: 'text', expires_at: 'integer' }, key: ['token_hash'] },
  challenges: { columns: { id: 'text', challenge: 'text', expires_at: 'integer' }, key: ['id'] },
  used_tokens: { columns: { id: 'text', expires_at: 'integer' }, key: ['id'] },
}

export const TABLE_SHAPES: Record<string, TableShape> = { ...TABLES, ...FEATURE_TABLES }

export async function createFirstTables<Schema>(db: Kysely<Schema>, engine: Engine): Promise<void> {
  for (const [name, shape] of Object.entries(TABLE_SHAPES)) {
    await createTable(db.schema, engine.name, name, shape)
  }
  await db.schema.createIndex('audit_by_community').on('audit').columns(['community_id', 'id']).execute()
  for (const statement of engine.schema) await sql.raw(statement).execute(db)
}
