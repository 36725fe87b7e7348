import { z } from 'zod'
import { defineQuery } from '../actions/define.ts'
import { NOBODY } from '../gates.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { RANKS } from '../ranks.ts'
import { isBanned, isMuted, roleIdsOf } from '../standing.ts'

export const showSelf = defineQuery({
  name: 'auth.me',
  summary: 'Show the signed-in key and its standing',
  route: 'GET /api/auth/me',
  // So that a banned key can learn of its ban.
  needs: 'none',
  input: z.object({}),
  output: z.object({
    pubkey: z.string(),
    role: z.enum(RANKS).nullable().describe('The rank'),
    roleIds: z.array(z.string()),
    isInstanceOwner: z.boolean(),
    banned: z.boolean(),
    muted: z.boolean(),
    expiresAt: z.int().nullable(),
  }),
  run({ community, actor: { pubkey, rank = null } }) {
    if (pubkey === NOBODY) throw new Refusal('auth-required', 'not signed in')
    return {
      pubkey,
      role: rank,
      roleIds: roleIdsOf(community, pubkey),
      isInstanceOwner: community.instanceOwners.has(pubkey),
      banned: isBanned(community, pubkey),
      muted: isMuted(community, pubkey),
      expiresAt: community.people.get(pubkey)?.membership?.expiresAt ?? null,
    }
  },
})
