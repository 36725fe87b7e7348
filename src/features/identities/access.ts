import { isAddressableKind, isReplaceableKind } from 'nostr-tools/kinds'
import { npubEncode } from 'nostr-tools/nip19'
import { decrypt, encrypt, getConversationKey } from 'nostr-tools/nip44'
import { finalizeEvent } from 'nostr-tools/pure'
import type { z } from 'zod'
import type { Context, Draft } from '../../community/actions/define.ts'
import { isCommand, KIND } from '../../community/kinds.ts'
import { levelOf } from '../../community/ranks.ts'
import { rankOf } from '../../community/standing.ts'
import type { Community } from '../../community/state/model.ts'
import { checkWrite } from '../../community/write-rule.ts'
import { HTTP_AUTH_KIND, type EventSigner } from '../../nostr/api/request.ts'
import { MQ_KIND } from '../../nostr/mq/message.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue } from '../../nostr/tags.ts'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { AUTH_KIND } from '../../relay/auth.ts'
import { checkEventLimits } from '../../relay/event-checks.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import type { Tables } from '../../storage/tables.ts'
import { BLOSSOM_AUTH_KIND } from '../media/token.ts'
import type { Published } from './fields.ts'
import { checkDifficulty, miner } from './pow/miner.ts'
import { spread, type OtherRelays } from './relays.ts'

/** A bot whose key the server holds. The key itself stays in the closures, so logging one shows no secret. */
export interface Identity extends EventSigner {
  name: string
  pubkey: string
  npub: string
  createdBy: string
  /** NIP-44. */
  encrypt(peer: string, text: string): string
  decrypt(peer: string, payload: string): string
}

export interface PublishOptions extends Omit<OtherRelays, 'signer'> {
  powBits?: number
}

type Reader = Pick<Context, 'instance' | 'community' | 'db'>

/** Whoever held one of these could sign in or command as the bot, and so get past the checks below. */
const AUTHORITY_KINDS = [
  AUTH_KIND,
  HTTP_AUTH_KIND,
  BLOSSOM_AUTH_KIND,
  MQ_KIND,
  KIND.adminCommand,
  KIND.signerMessage,
  KIND.vanish,
]

/** The identity with this key, if the caller may use it. */
export async function findIdentity(context: Reader & { actor: { pubkey: string } }, pubkey: string): Promise<Identity> {
  const { db, community, actor } = context
  const identity = await loadIdentity(context, pubkey)
  const shares = await db
    .selectFrom('identity_shares')
    .select('pubkey')
    .where(where => where.and({ community_id: community.id, identity: pubkey }))
    .execute()
  const sharedWith = shares.map(share => share.pubkey)
  const obstacle = identityObstacle(community, actor.pubkey, { ...identity, sharedWith })
  if (obstacle) throw new Refusal('restricted', obstacle)
  return identity
}

/** For the server's own work, which has no caller. */
export async function loadIdentity(reader: Reader, pubkey: string): Promise<Identity> {
  const { name, sealed_key, created_by } = await identityRow(reader, pubkey)
  const secretKey = (): Uint8Array => reader.instance.keyring.unseal(sealed_key)
  return {
    name,
    pubkey,
    npub: npubEncode(pubkey),
    createdBy: created_by,
    signEvent: async template => finalizeEvent({ ...template }, secretKey()),
    encrypt: (peer, text) => encrypt(text, getConversationKey(secretKey(), peer)),
    decrypt: (peer, payload) => decrypt(payload, getConversationKey(secretKey(), peer)),
  }
}

export async function identityRow({ db, community }: Reader, pubkey: string): Promise<Tables['identities']> {
  const row = await db
    .selectFrom('identities')
    .selectAll()
    .where(where => where.and({ community_id: community.id, pubkey }))
    .executeTakeFirst()
  if (!row) throw new Refusal('not-found', `${npubEncode(pubkey)} is not an identity of this community`)
  return row
}

export function identityObstacle(
  community: Community,
  user: string,
  { pubkey, createdBy, sharedWith }: { pubkey: string; createdBy: string; sharedWith: readonly string[] },
): string | undefined {
  const rank = rankOf(community, user)
  if (!rank) return 'identities are for members'
  if (rank !== 'owner' && user !== createdBy && !sharedWith.includes(user)) {
    return "this identity is someone else's; ask its maker to share it"
  }
  const outranks = levelOf(rankOf(community, pubkey)) > levelOf(rank)
  const ownsInstance = community.instanceOwners.has(pubkey) && !community.instanceOwners.has(user)
  return outranks || ownsInstance ? 'this identity has a higher rank than this key' : undefined
}

/** A draft passes only if the write rule would take it from each of these keys: the identity and whoever uses it. */
export function checkDraft(community: Community, pubkeys: readonly string[], draft: Draft): void {
  if (isCommand(draft.kind) || AUTHORITY_KINDS.includes(draft.kind)) {
    throw new Refusal('restricted', `kind ${draft.kind} signs in or commands, so an identity does not publish it`)
  }
  for (const pubkey of pubkeys) {
    const event = { id: '', sig: '', content: '', created_at: unixNow(), ...draft, pubkey }
    // Before any mining, so the proof of work is not asked for yet.
    checkEventLimits(event, { ...community.settings, pow_min_difficulty: 0 })
    checkWrite(community, { address: '', pubkeys: [pubkey] }, event)
  }
}

/** Mines, signs and publishes. This relay's refusal is thrown; another's is a result. Never call it in a transaction. */
export async function publishAs(
  context: Context & { signal?: AbortSignal },
  identity: Identity,
  draft: Draft,
  { powBits = 0, ...options }: PublishOptions = {},
): Promise<z.infer<typeof Published> & { event: NostrEvent }> {
  const { community, actor, site, signal } = context
  const { pubkey } = identity
  const difficulty = Math.max(powBits, community.settings.pow_min_difficulty)
  checkDifficulty(community.settings, difficulty)
  checkDraft(community, [actor.pubkey, pubkey], draft)

  let unsigned = { content: '', created_at: await timeFor(context, pubkey, draft), ...draft, pubkey }
  if (difficulty > 0) {
    const request = { requester: actor.pubkey, difficulty, timeoutMs: options.timeoutMs, signal }
    unsigned = await site.service(miner).mine(unsigned, request)
    // The caller may have lost a right while that ran.
    checkDraft(community, [actor.pubkey], draft)
  }
  const event = await identity.signEvent(unsigned)
  const published = await spread(context, { pubkey, address: actor.address }, event, { ...options, signer: identity })
  return { ...published, event }
}

/** Of two versions in one second the lower id would stay, so a new one is dated after the last. */
async function timeFor({ events, community }: Context, pubkey: string, draft: Draft): Promise<number> {
  const isAddressable = isAddressableKind(draft.kind)
  if (!isAddressable && !isReplaceableKind(draft.kind)) return unixNow()
  const address = isAddressable ? { '#d': [tagValue(draft, 'd') ?? ''] } : undefined
  const filter = { authors: [pubkey], kinds: [draft.kind], limit: 1, ...address }
  const [last] = await events.stamps(unrestrictedScope(community.id), filter)
  return Math.max(unixNow(), (last?.createdAt ?? 0) + 1)
}
