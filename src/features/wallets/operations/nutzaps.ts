import { z } from 'zod'
import type { Context } from '../../../community/actions/define.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { tagValue } from '../../../nostr/tags.ts'
import { unixNow } from '../../../nostr/time.ts'
import type { NostrEvent } from '../../../nostr/types.ts'
import { transactIn } from '../desk.ts'
import { otherRelaysOf, withRelay } from '../events/outbox.ts'
import { WALLET_KIND } from '../events/state.ts'
import { findByKey } from '../journal/operations.ts'
import { UNIT, type Operation, type Wallet } from '../model.ts'
import { receive } from './receive.ts'

const NEWEST = 200
const RETRY_SECONDS = 600

const TaggedProof = z.object({ id: z.string(), amount: z.int().positive(), secret: z.string(), C: z.string() })

/** Receives the NIP-61 nutzaps that wait on this relay and the wallet relays. Bad and spent ones are passed over. */
export async function redeemNutzaps(context: Context, wallet: Wallet): Promise<Operation[]> {
  const filter = { kinds: [WALLET_KIND.nutzap], '#p': [wallet.identity], '#u': [wallet.mint], limit: NEWEST }
  const here = await context.events.query(context.scope(), [filter])
  const elsewhere = await Promise.all(
    otherRelaysOf(context).map(url =>
      withRelay(context, url, wallet.identity, relay => relay.query([filter])).catch(() => []),
    ),
  )
  const redeemed: Operation[] = []
  for (const event of [...here.events.map(({ json }) => JSON.parse(json) as NostrEvent), ...elsewhere.flat()]) {
    const key = `nutzap:${event.id}`
    const token = await tokenOf(event, wallet)
    if (!token || !(await isToBeTried(context, wallet, key))) continue
    try {
      redeemed.push(await receive(context, wallet, token, { key, nutzap: { id: event.id, sender: event.pubkey } }))
    } catch (error) {
      if (!(error instanceof Refusal) || error.code === 'error') throw error
    }
  }
  return redeemed
}

/** A mint may refuse a good proof for a while. The new try replaces the failed one, so forgeries cannot fill the history. */
async function isToBeTried(context: Context, wallet: Wallet, key: string): Promise<boolean> {
  const earlier = await findByKey(context, wallet, key)
  if (!earlier) return true
  const { community_id, id, status, due_at_ms, ended_at } = earlier
  if (status !== 'failed' || due_at_ms !== null || unixNow() - (ended_at ?? 0) < RETRY_SECONDS) return false
  await transactIn(context)(({ db }) =>
    db
      .deleteFrom('wallet_operations')
      .where(where => where.and({ community_id, id, status }))
      .execute(),
  )
  return true
}

async function tokenOf(event: NostrEvent, { mint }: Wallet): Promise<string | undefined> {
  const { getEncodedToken, normalizeProofAmounts } = await import('@cashu/cashu-ts')
  try {
    const proofs = event.tags
      .filter(([name]) => name === 'proof')
      .map(([, json = '']) => TaggedProof.parse(JSON.parse(json)))
    return getEncodedToken({ mint, unit: tagValue(event, 'unit') ?? UNIT, proofs: normalizeProofAmounts(proofs) })
  } catch {
    return undefined
  }
}
