import { Refusal } from '../../../nostr/refusal.ts'
import { desk, transactIn } from '../desk.ts'
import { openMint, signingKeyset } from '../mint/client.ts'
import { denominate, deriveOutputs, findSigned, mapGently, randomOutputs } from '../mint/outputs.ts'
import { MintRefusal } from '../mint/request.ts'
import { scanKeyset } from '../mint/scan.ts'
import type { Operation, Place } from '../model.ts'
import { requireWallet, seedOf } from '../wallet.ts'
import { finish, postpone, undo, whileOurs, type Turn } from './endings.ts'
import { requireOperation, TURN_MS, updateOperation } from './operations.ts'
import { raiseCounter, takeSlots } from './proofs.ts'
import { failed, PROTOCOLS, type Request, type Verdict } from './verdict.ts'

type Outcome = Exclude<Verdict, { is: 'untouched' }>
type Named = Pick<Operation, 'identity' | 'id'>

/** Enough for a lost reply and a change of outputs. What is left waits for a later turn. */
const ROUNDS = 3

/** Takes an operation as far as the mint allows now, and gives its state. Never call it in a transaction. */
export async function settle(place: Place, operation: Named, { onlyIfDue = false } = {}): Promise<Operation> {
  await place.site.service(desk).once(operation.id, () => takeTurn(place, operation, onlyIfDue))
  return requireOperation(place, operation.identity, operation.id)
}

async function takeTurn(place: Place, { identity, id }: Named, onlyIfDue: boolean): Promise<void> {
  const operation = await transactIn(place)(async context => {
    const current = await requireOperation(context, identity, id)
    if (current.due_at_ms === null || (onlyIfDue && current.due_at_ms > Date.now())) return undefined
    return updateOperation(context, current, { turn: current.turn + 1, due_at_ms: Date.now() + TURN_MS })
  })
  if (!operation) return
  const wallet = await requireWallet(place, identity)
  const mint = await openMint(place, wallet.mint)
  const turn: Turn = { place, wallet, mint, operation, isInDoubt: operation.turn > 1 || operation.type === 'minted' }
  try {
    const outcome = await pursue(turn)
    if (outcome.is === 'done') await finish(turn, outcome)
    else if (outcome.is === 'failed') await undo(turn, outcome)
    else await postpone(turn, outcome)
  } catch (error) {
    if (!(error instanceof Refusal)) place.instance.logger.warn({ err: error, id }, 'a wallet operation must wait')
    await postpone(turn, { is: 'waiting' }, (error as Error).message)
  }
}

async function pursue(turn: Turn): Promise<Outcome> {
  const { type, status, error: reason } = turn.operation
  const { submit, inquire } = PROTOCOLS[type]
  let obstacle: unknown
  for (let round = 0; round < ROUNDS; round++) {
    const request = await requestOf(turn)
    if (turn.isInDoubt) {
      const verdict = await inquire(request)
      if (verdict.is !== 'untouched') return verdict
      // What was undone stays undone, but an invoice that was paid late is still claimed.
      if (status === 'failed' && type !== 'minted') return { is: 'failed', reason: reason ?? '', spent: [] }
    }
    if (type === 'minted' && request.outputs.length === 0) {
      if (!(await renewOutputs(turn, request))) break
      continue
    }
    try {
      const verdict = await submit(request)
      if (verdict.is !== 'untouched') return verdict
    } catch (error) {
      obstacle = error
      if (!(error instanceof MintRefusal)) turn.isInDoubt = true
      else {
        const verdict = await afterRefusal(turn, request, error)
        if (verdict.is !== 'untouched') return verdict
      }
    }
  }
  if (obstacle instanceof Error) throw obstacle
  return { is: 'waiting' }
}

/** A refusal alone frees nothing: an earlier try may have gone through, so the mint is asked first. */
async function afterRefusal(turn: Turn, request: Request, refusal: MintRefusal): Promise<Verdict> {
  const { type } = turn.operation
  const verdict = await PROTOCOLS[type].inquire(request)
  if (verdict.is !== 'untouched' || (await renewOutputs(turn, request))) return verdict
  // A paid quote is never given up.
  if (type === 'minted') throw refusal
  // Asked once more, since an earlier try may have gone through while the outputs were looked at.
  const again = await PROTOCOLS[type].inquire(request)
  return again.is === 'untouched' ? failed(refusal.message) : again
}

async function requestOf({ place, wallet, mint, operation: { journal } }: Turn): Promise<Request> {
  const kept = journal.kept.length > 0 ? await deriveOutputs(mint, await seedOf(place, wallet), journal.kept) : []
  const given = await mapGently(journal.given, output => mint.cashu.OutputData.deserialize(output))
  return { mint, journal, outputs: [...kept, ...given] }
}

/**
 * Journals new outputs if the mint can never sign the present ones: there are none yet, their keyset has retired, or
 * another wallet with this seed has used their slots. Tells whether it did.
 */
async function renewOutputs(turn: Turn, request: Request): Promise<boolean> {
  const { place, wallet, mint, operation } = turn
  const { journal, outputs } = request
  const keysets = await mint.keysets()
  const keyset = await signingKeyset(mint, keysets)
  const isFirst = operation.type === 'minted' && outputs.length === 0
  const isRetired = outputs.some(
    ({ blindedMessage }) => !keysets.some(({ id, isActive }) => isActive && id === blindedMessage.id),
  )
  const isTaken = !isRetired && (await findSigned(mint, outputs)).length > 0
  if (!isFirst && !isRetired && !isTaken) return false
  // From here on the old outputs are dead, unless it was our own earlier request that had them signed.
  if (!isFirst && (await PROTOCOLS[operation.type].inquire(request)).is !== 'untouched') return false

  const from = journal.kept[0]?.counter ?? 0
  const next = isTaken ? (await scanKeyset(mint, await seedOf(place, wallet), keyset.id, { from })).next : 0
  const amounts = isFirst ? denominate(mint, operation.amount, keyset) : journal.kept.map(({ amount }) => amount)
  const givenAmounts = journal.given.map(({ blindedMessage }) => Number(blindedMessage.amount))
  const given = await randomOutputs(mint, keyset.id, givenAmounts, journal.lockedTo)
  const renewed = await whileOurs(turn, async (context, current) => {
    await raiseCounter(context, wallet, keyset.id, next)
    const kept = await takeSlots(context, wallet, keyset.id, amounts)
    return updateOperation(context, current, { journal: { ...current.journal, kept, given } })
  })
  turn.operation = renewed ?? operation
  return renewed !== undefined
}

/** The operation, if it is done. Otherwise says what became of it. */
export function requireDone(operation: Operation): Operation {
  const { status, error, id } = operation
  if (status === 'failed') throw new Refusal('conflict', error ?? 'the mint refused')
  if (status === 'done') return operation
  const cause = error ?? 'the mint is still at work'
  throw new Refusal('error', `transaction ${id} is pending and will be settled by itself; do not repeat it (${cause})`)
}
