import { setImmediate as nextTurn } from 'node:timers/promises'
import type * as Cashu from '@cashu/cashu-ts'
import { Refusal } from '../../../nostr/refusal.ts'
import type { NamedProof, Slot } from '../model.ts'
import type { MintClient } from './client.ts'

export interface Signed {
  output: Cashu.OutputData
  signature: Cashu.SerializedBlindedSignature
}

const MOST_OUTPUTS = 64

/** Each step is milliseconds of curve arithmetic, so the relay gets a turn between them. */
export async function mapGently<T, R>(items: readonly T[], step: (item: T) => R | Promise<R>): Promise<R[]> {
  const results: R[] = []
  for (const item of items) {
    results.push(await step(item))
    await nextTurn()
  }
  return results
}

export function denominate({ cashu }: MintClient, amount: number, { keys }: Cashu.HasKeysetKeys): number[] {
  const largest = Math.max(...Object.keys(keys).map(Number))
  if (amount / largest > MOST_OUTPUTS) throw new Refusal('invalid', `${amount} sats is too much for this mint at once`)
  return amount === 0 ? [] : cashu.splitAmount(amount, keys).map(part => part.toNumber())
}

export function deriveOutputs({ cashu }: MintClient, seed: Uint8Array, slots: Slot[]): Promise<Cashu.OutputData[]> {
  return mapGently(slots, ({ amount, counter, keyset }) =>
    cashu.OutputData.createSingleDeterministicData(amount, seed, counter, keyset),
  )
}

export function randomOutputs(
  { cashu: { OutputData } }: MintClient,
  keyset: string,
  amounts: number[],
  lockedTo?: string,
): Promise<Cashu.SerializedOutputData[]> {
  return mapGently(amounts, amount =>
    OutputData.serialize(
      lockedTo
        ? OutputData.createSingleP2PKData({ pubkey: lockedTo }, amount, keyset)
        : OutputData.createSingleRandomData(amount, keyset),
    ),
  )
}

/** Those of the outputs that the mint has signed at some time (NUT-09), in the order given. */
export async function findSigned(mint: MintClient, outputs: Cashu.OutputData[]): Promise<Signed[]> {
  if (outputs.length === 0) return []
  const found = await mint.ask(api => api.restore({ outputs: outputs.map(output => output.blindedMessage) }))
  const signatures = new Map(found.outputs.map(({ B_ }, at) => [B_, found.signatures[at]]))
  return outputs.flatMap(output => {
    const signature = signatures.get(output.blindedMessage.B_)
    return signature ? [{ output, signature }] : []
  })
}

export function pairUp(outputs: Cashu.OutputData[], signatures: Cashu.SerializedBlindedSignature[]): Signed[] {
  return outputs.flatMap((output, at) => (signatures[at] ? [{ output, signature: signatures[at] }] : []))
}

/** The library checks each DLEQ proof that the mint gives. */
export function unblind(mint: MintClient, signed: Signed[]): Promise<Cashu.Proof[]> {
  return mapGently(signed, async ({ output, signature }) => output.toProof(signature, await mint.keysOf(signature.id)))
}

export function nameProofs({ cashu }: MintClient, proofs: Cashu.Proof[]): Promise<NamedProof[]> {
  return mapGently(proofs, ({ id, amount, secret, C, witness }) => ({
    id,
    amount: amount.toNumber(),
    secret,
    C,
    witness: typeof witness === 'object' ? JSON.stringify(witness) : witness,
    y: cashu.hashToCurve(new TextEncoder().encode(secret)).toHex(true),
  }))
}
