import { bytesToHex } from 'nostr-tools/utils'
import type { ChangeContext, Draft } from '../../../community/actions/define.ts'
import { KIND } from '../../../community/kinds.ts'
import { unixNow } from '../../../nostr/time.ts'
import { unrestrictedScope } from '../../../storage/audience.ts'
import { loadIdentity, type Identity } from '../../identities/access.ts'
import { relayUrlOf } from '../../identities/relays.ts'
import { heldProofs, unsealProof, updateProofs } from '../journal/proofs.ts'
import { inBatches, keyOf, UNIT, type Operation, type Wallet } from '../model.ts'
import { otherRelaysOf, queueForRelays } from './outbox.ts'

export const WALLET_KIND = { token: 7375, history: 7376, nutzap: 9321, nutzapInfo: 10019, wallet: 17375 } as const

const PROOFS_PER_EVENT = 50

/** The NIP-60 wallet event, and the NIP-61 event that tells others how to pay it. */
export async function announceWallet(context: ChangeContext, wallet: Wallet, p2pkKey: Uint8Array): Promise<void> {
  const identity = await loadIdentity(context, wallet.identity)
  const created_at = await nextVersionTime(context, wallet)
  const content = toSelf(identity, [
    ['privkey', bytesToHex(p2pkKey)],
    ['mint', wallet.mint],
  ])
  const relays = [relayUrlOf(context), ...otherRelaysOf(context)].map(url => ['relay', url])
  // In Nostr's form, since a sender puts 02 before it.
  const tags = [...relays, ['mint', wallet.mint, UNIT], ['pubkey', wallet.p2pk_pubkey.slice(2)]]
  await record(context, identity, { kind: WALLET_KIND.wallet, tags: [], content, created_at })
  await record(context, identity, { kind: WALLET_KIND.nutzapInfo, tags, created_at })
}

/** Withdraws the invitation to send nutzaps, which nobody could redeem any more. */
export async function retractWallet(context: ChangeContext, wallet: Wallet): Promise<void> {
  const identity = await loadIdentity(context, wallet.identity)
  const created_at = await nextVersionTime(context, wallet)
  await record(context, identity, { kind: WALLET_KIND.nutzapInfo, tags: [], created_at })
}

/**
 * Brings the token events in line with the proofs, in the transaction that changed them. An event that lists a spent
 * proof is deleted, and its other proofs roll over.
 */
export async function recordProofs(context: ChangeContext, wallet: Wallet, cause?: Operation): Promise<void> {
  const identity = await loadIdentity(context, wallet.identity)
  const spent = await context.db
    .selectFrom('wallet_proofs')
    .select(['y', 'event_id'])
    .where(where => where.and({ ...keyOf(wallet), state: 'spent' }))
    .where('event_id', 'is not', null)
    .execute()
  await updateProofs(context, wallet, spent, { event_id: null })
  const destroyed = [...new Set(spent.flatMap(({ event_id }) => event_id ?? []))]
  const unlisted = (await heldProofs(context, wallet)).filter(row => !row.event_id || destroyed.includes(row.event_id))

  const created: string[] = []
  for (const rows of inBatches(unlisted, PROOFS_PER_EVENT)) {
    const proofs = rows.map(row => unsealProof(context, row))
    const content = toSelf(identity, { mint: wallet.mint, unit: UNIT, proofs, del: destroyed })
    const event_id = await record(context, identity, { kind: WALLET_KIND.token, tags: [], content })
    await updateProofs(context, wallet, rows, { event_id })
    created.push(event_id)
  }
  if (destroyed.length > 0) {
    const tags = [...destroyed.map(id => ['e', id]), ['k', String(WALLET_KIND.token)]]
    await record(context, identity, { kind: KIND.deletion, tags })
  }
  if (cause) await record(context, identity, historyOf(identity, cause, created, destroyed))
}

function historyOf(identity: Identity, operation: Operation, created: string[], destroyed: string[]): Draft {
  const { type, amount, fee, journal } = operation
  const isIn = type === 'minted' || type === 'received'
  const content = toSelf(identity, [
    ['direction', isIn ? 'in' : 'out'],
    ['amount', String(isIn ? amount : amount + fee)],
    ['unit', UNIT],
    ...destroyed.map(id => ['e', id, '', 'destroyed']),
    ...created.map(id => ['e', id, '', 'created']),
  ])
  const { nutzap } = journal
  const tags = nutzap
    ? [
        ['e', nutzap.id, '', 'redeemed'],
        ['p', nutzap.sender],
      ]
    : []
  return { kind: WALLET_KIND.history, tags, content }
}

/** Of two versions in one second the lower id would stay, so a new one is dated after the last. */
async function nextVersionTime({ events }: ChangeContext, wallet: Wallet): Promise<number> {
  const filter = { authors: [wallet.identity], kinds: [WALLET_KIND.wallet, WALLET_KIND.nutzapInfo], limit: 1 }
  const [last] = await events.stamps(unrestrictedScope(wallet.community_id), filter)
  return Math.max(unixNow(), (last?.createdAt ?? 0) + 1)
}

function toSelf(identity: Identity, value: unknown): string {
  return identity.encrypt(identity.pubkey, JSON.stringify(value))
}

async function record(context: ChangeContext, identity: Identity, draft: Draft): Promise<string> {
  const event = await identity.signEvent({ content: '', created_at: unixNow(), ...draft })
  await context.store(event)
  await queueForRelays(context, event)
  return event.id
}
