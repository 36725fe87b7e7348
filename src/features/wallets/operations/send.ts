import { Refusal } from '../../../nostr/refusal.ts'
import { beginOperation, findByKey } from '../journal/operations.ts'
import { chooseInputs, takeSlots } from '../journal/proofs.ts'
import { settle } from '../journal/settle.ts'
import { openMint, signingKeyset } from '../mint/client.ts'
import { denominate, randomOutputs } from '../mint/outputs.ts'
import { sumOf, type Operation, type Place, type Transact, type Wallet } from '../model.ts'
import { requireNuts } from './create.ts'

interface SendOptions {
  amount: number
  /** A compressed public key. */
  lockedTo?: string
  key?: string
  transact: Transact
}

/** Swaps proofs for a token and change. The token stays in the journal, so a lost reply does not lose it. */
export async function send(place: Place, wallet: Wallet, options: SendOptions): Promise<Operation> {
  const { amount, lockedTo, key } = options
  const operation = (await findByKey(place, wallet, key)) ?? (await begin(place, wallet, options))
  if (operation.amount !== amount || operation.journal.lockedTo !== lockedTo) {
    throw new Refusal('conflict', 'idempotencyKey: this key was used for another amount or recipient')
  }
  return settle(place, operation)
}

async function begin(place: Place, wallet: Wallet, options: SendOptions): Promise<Operation> {
  const { amount, lockedTo, key, transact } = options
  const mint = await openMint(place, wallet.mint)
  // A mint without P2PK would let anyone spend the token.
  if (lockedTo) await requireNuts(mint, [11])
  const keysets = await mint.keysets()
  const keyset = await signingKeyset(mint, keysets)
  const given = await randomOutputs(mint, keyset.id, denominate(mint, amount, keyset), lockedTo)
  return transact(async context => {
    const twin = await findByKey(context, wallet, key)
    if (twin) return twin
    const { inputs, fee } = await chooseInputs(context, wallet, amount, keysets)
    const kept = await takeSlots(context, wallet, keyset.id, denominate(mint, sumOf(inputs) - fee - amount, keyset))
    const journal = { inputs, kept, given, lockedTo }
    return beginOperation(context, wallet, { type: 'sent', amount, fee, key, journal })
  })
}
