import { Refusal } from '../../../nostr/refusal.ts'
import { sumOf } from '../model.ts'
import type { Keyset } from './client.ts'

interface Coin {
  keyset: string
  amount: number
}

/** Keeps a request within what mints take. */
export const MOST_INPUTS = 100
const MOST_RETIRED = MOST_INPUTS / 2

/** Summed over the inputs and rounded up once (NUT-02). */
export function feeFor(inputs: readonly Pick<Coin, 'keyset'>[], keysets: readonly Keyset[]): number {
  const ppkOf = (id: string): number => keysets.find(keyset => keyset.id === id)?.feePpk ?? 0
  return Math.ceil(inputs.reduce((sum, { keyset }) => sum + ppkOf(keyset), 0) / 1000)
}

/**
 * Coins that cover an amount and their own fee. Those of retired keysets go along, so that their worth moves to an active
 * one before the mint drops them (NUT-02). Those that it may have dropped already would fail the request, so they go last.
 */
export function selectCoins<T extends Coin>(coins: readonly T[], amount: number, keysets: readonly Keyset[]): T[] {
  const keysetOf = (coin: T): Keyset | undefined => keysets.find(({ id }) => id === coin.keyset)
  const covers = (some: readonly T[]): boolean => sumOf(some) - feeFor(some, keysets) >= amount
  const rising = coins.toSorted((a, b) => a.amount - b.amount)
  const honoured = rising.filter(coin => keysetOf(coin)?.hasLapsed === false)
  const retired = honoured.filter(coin => !keysetOf(coin)?.isActive).slice(-MOST_RETIRED)
  const chosen = topUp(retired, honoured, covers) ?? topUp([], honoured, covers) ?? topUp([], rising, covers)
  if (chosen) return chosen
  if (covers(coins)) throw new Refusal('conflict', `this takes over ${MOST_INPUTS} proofs; move a smaller amount`)
  const needed = amount + feeFor(coins, keysets)
  throw new Refusal(
    'conflict',
    `the balance is too low: ${sumOf(coins)} sats are free, and ${needed} are needed with fees`,
  )
}

/** Adds few coins: the largest, until one can close the gap; then the smallest such. */
function topUp<T>(first: T[], rising: T[], covers: (some: T[]) => boolean): T[] | undefined {
  const chosen = [...first]
  const rest = rising.filter(coin => !first.includes(coin))
  while (!covers(chosen)) {
    const next = rest.find(coin => covers([...chosen, coin])) ?? rest.pop()
    if (!next || chosen.push(next) > MOST_INPUTS) return undefined
  }
  return chosen
}
