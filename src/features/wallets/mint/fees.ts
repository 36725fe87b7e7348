import { Refusal } from '../../../nostr/refusal.ts'
import { sumOf } from '../model.ts'
import type { Keyset } from './client.ts'

interface Coin {
  keyset: string
  amount: number
}

/** Keeps a journal within what the keyring seals, and a request within what mints take. */
export const MOST_INPUTS = 100

/** Summed over the inputs and rounded up once (NUT-02). */
export function feeFor(inputs: readonly Pick<Coin, 'keyset'>[], keysets: readonly Keyset[]): number {
  const ppkOf = (id: string): number => keysets.find(keyset => keyset.id === id)?.feePpk ?? 0
  return Math.ceil(inputs.reduce((sum, { keyset }) => sum + ppkOf(keyset), 0) / 1000)
}

/** Few coins that cover an amount and their own fee: the largest, until one can close the gap; then the smallest such. */
export function selectCoins<T extends Coin>(coins: readonly T[], amount: number, keysets: readonly Keyset[]): T[] {
  const rest = coins.toSorted((a, b) => a.amount - b.amount)
  const chosen: T[] = []
  const covers = (some: T[]): boolean => sumOf(some) - feeFor(some, keysets) >= amount
  while (chosen.length < MOST_INPUTS) {
    const last = rest.find(coin => covers([...chosen, coin]))
    if (last) return [...chosen, last]
    const largest = rest.pop()
    if (!largest) break
    chosen.push(largest)
  }
  if (covers([...coins])) throw new Refusal('conflict', `this takes over ${MOST_INPUTS} proofs; move a smaller amount`)
  const needed = amount + feeFor(coins, keysets)
  throw new Refusal(
    'conflict',
    `the balance is too low: ${sumOf(coins)} sats are free, and ${needed} are needed with fees`,
  )
}
