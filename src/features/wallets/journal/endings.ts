import type { ChangeContext } from '../../../community/actions/define.ts'
import { unixNow } from '../../../nostr/time.ts'
import { transactIn } from '../desk.ts'
import { recordProofs } from '../events/state.ts'
import type { MintClient } from '../mint/client.ts'
import { nameProofs, unblind } from '../mint/outputs.ts'
import { sumOf, UNIT, type Operation, type Place, type Wallet } from '../model.ts'
import { requireOperation, updateOperation } from './operations.ts'
import { addProofs, markSpent, releaseProofs, returnSlots } from './proofs.ts'
import type { Verdict } from './verdict.ts'

/** One node's turn at an operation. */
export interface Turn {
  place: Place
  wallet: Wallet
  mint: MintClient
  operation: Operation
  /** Whether a request of this operation may have gone unanswered, and so may still be on its way. */
  isInDoubt: boolean
}

type Ending<Is> = Extract<Verdict, { is: Is }>

const WATCH_SECONDS = 86_400
const SHORTEST_WAIT_MS = 1000
const LONGEST_WAIT_MS = 600_000

/** Books what the mint did. Any node may, at any time, even after the operation was taken for failed. */
export async function finish({ place, wallet, mint, operation }: Turn, verdict: Ending<'done'>): Promise<void> {
  const { inputs, kept, given, ...journal } = operation.journal
  const proofs = await unblind(mint, verdict.signed)
  const keptProofs = await nameProofs(mint, proofs.slice(0, kept.length))
  const token = { mint: wallet.mint, unit: UNIT, proofs: proofs.slice(kept.length) }
  const encodedToken = given.length > 0 ? mint.cashu.getEncodedToken(token) : undefined
  const isMelt = operation.type === 'melted'

  await transactIn(place)(async context => {
    if ((await requireOperation(context, wallet.identity, operation.id)).status === 'done') return
    await markSpent(context, wallet, inputs)
    await addProofs(context, wallet, keptProofs)
    const finished = await updateOperation(context, operation, {
      status: 'done',
      fee: isMelt ? sumOf(inputs) - sumOf(keptProofs) - operation.amount : operation.fee,
      error: null,
      due_at_ms: null,
      ended_at: unixNow(),
      journal: { ...journal, inputs, kept, given: [], encodedToken, preimage: verdict.preimage },
    })
    await recordProofs(context, wallet, finished)
  })
}

/** Frees the inputs. If a lost request could still arrive, the operation is watched for a day. */
export async function undo(turn: Turn, { reason, spent }: Ending<'failed'>): Promise<void> {
  const { wallet, isInDoubt } = turn
  await whileOurs(turn, async (context, current) => {
    const ended_at = current.ended_at ?? unixNow()
    const isWatched = isInDoubt && unixNow() - ended_at < WATCH_SECONDS
    const due_at_ms = isWatched ? nextLook(current) : null
    if (current.status === 'failed') return void (await updateOperation(context, current, { due_at_ms }))
    await markSpent(context, wallet, spent)
    await releaseProofs(context, wallet, current.id)
    // A mint may keep the blank outputs of a failed payment, so those are not used again.
    if (!isInDoubt && current.type !== 'melted') await returnSlots(context, wallet, current.journal.kept)
    await updateOperation(context, current, { status: 'failed', fee: 0, error: reason, ended_at, due_at_ms })
    await recordProofs(context, wallet)
  })
}

export async function postpone(turn: Turn, { wasAccepted }: Ending<'waiting'>, obstacle?: string): Promise<void> {
  await whileOurs(turn, async (context, current) => {
    await updateOperation(context, current, {
      due_at_ms: nextLook(current),
      ...(current.status === 'pending' && { error: obstacle ?? null }),
      ...(wasAccepted && { journal: { ...current.journal, wasAccepted } }),
    })
  })
}

/** Runs in a transaction, unless the operation is done or a later turn has begun. */
export function whileOurs<T>(
  { place, operation }: Turn,
  work: (context: ChangeContext, current: Operation) => Promise<T>,
): Promise<T | undefined> {
  return transactIn(place)(async context => {
    const current = await requireOperation(context, operation.identity, operation.id)
    return current.turn === operation.turn && current.status !== 'done' ? work(context, current) : undefined
  })
}

/** The older an operation, the less often the mint is asked. */
function nextLook({ created_at }: Operation): number {
  const ageMs = Date.now() - created_at * 1000
  return Date.now() + Math.round(Math.min(Math.max(ageMs / 10, SHORTEST_WAIT_MS), LONGEST_WAIT_MS))
}
