import type { Generated } from 'kysely'
import type { FeatureTables } from './feature-tables/index.ts'

// Times are Unix seconds, flags are 0 or 1 and lists are JSON text, so that both engines give the same values.

export interface InCommunity {
  community_id: number
}

export interface Tables extends FeatureTables {
  instance_values: { name: string; value: string }
  instance_owners: { pubkey: string }
  communities: { id: Generated<number>; slug: string; host: string | null; sealed_key: string; created_at: number }
  settings: InCommunity & { name: string; value: string }
  members: InCommunity & {
    pubkey: string
    rank: string
    added_by: string | null
    /** Why the key was admitted. */
    reason: string | null
    joined_at: number
    expires_at: number | null
  }
  mutes: InCommunity & { pubkey: string; until: number | null; reason: string | null }
  rules: InCommunity & {
    id: string
    effect: string
    type: string
    value: string
    reason: string | null
    active: number
    created_by: string
    created_at: number
  }
  roles: InCommunity & {
    id: string
    name: string
    description: string | null
    color: string | null
    icon: string | null
    priority: number
    group_name: string | null
  }
  member_roles: InCommunity & { pubkey: string; role_id: string; expires_at: number | null }
  categories: InCommunity & { id: string; name: string; position: number; role_ids: string; deleted: number }
  channels: InCommunity & {
    id: string
    position: number
    category_id: string | null
    /** The rest of the channel, as JSON: it is only ever read whole. */
    details: string
    deleted: number
    created_at: number
  }
  channel_members: InCommunity & { channel_id: string; pubkey: string; is_admin: number }
  invites: InCommunity & {
    id: string
    code: string
    channel_id: string | null
    role_ids: string
    max_uses: number | null
    uses: number
    expires_at: number | null
    created_by: string
    created_at: number
  }
  access_requests: InCommunity & {
    id: string
    pubkey: string
    category_id: string | null
    channel_id: string | null
    message: string | null
    status: string
    decided_by: string | null
    reason: string | null
    created_at: number
  }
  assets: InCommunity & { id: string; type: string; name: string; url: string; created_at: number }
  bots: InCommunity & { type: string; enabled: number; display_name: string | null; avatar_url: string | null }
  report_resolutions: InCommunity & { event_id: string; resolved_by: string; note: string | null; resolved_at: number }
  /** Relay-signed state: when each list was last signed, and whether it has changed since. */
  snapshots: InCommunity & { name: string; signed_at: number; stale: number }
  audit: InCommunity & {
    id: Generated<number>
    actor: string
    action: string
    target: string | null
    reason: string | null
    door: string
    details: string
    created_at: number
  }
  alerts: InCommunity & {
    type: string
    actor: string
    detail: string
    count: number
    first_at: number
    last_at: number
  }
  backoffs: InCommunity & {
    bucket: string
    actor: string
    count: number
    strikes: number
    window_ends_at: number
    blocked_until: number
  }
  sessions: { token_hash: string; pubkey: string; expires_at: number }
  challenges: { id: string; challenge: string; expires_at: number }
  used_tokens: { id: string; expires_at: number }
}
