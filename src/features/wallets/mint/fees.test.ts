import fc from 'fast-check'
import { expect, test } from 'vitest'
import { sumOf } from '../model.ts'
import { feeFor, MOST_INPUTS, selectCoins } from './fees.ts'

const KEYSETS = [
  { id: '0', feePpk: 0, isActive: true, hasLapsed: false },
  { id: '999', feePpk: 999, isActive: true, hasLapsed: false },
  { id: 'retired', feePpk: 100, isActive: false, hasLapsed: false },
  { id: 'lapsed', feePpk: 100, isActive: false, hasLapsed: true },
]
const coin = fc.record({
  keyset: fc.constantFrom(...KEYSETS.map(({ id }) => id)),
  amount: fc.nat(8).map(bit => 2 ** bit),
})

test('coins are found exactly when the balance covers the amount and its fee', () => {
  const property = fc.property(fc.array(coin, { maxLength: 30 }), fc.integer({ min: 1, max: 600 }), (coins, amount) => {
    const worth = (some: typeof coins) => sumOf(some) - feeFor(some, KEYSETS)
    if (worth(coins) < amount) return void expect(() => selectCoins(coins, amount, KEYSETS)).toThrow(/too low/)
    const chosen = selectCoins(coins, amount, KEYSETS)
    expect(worth(chosen)).toBeGreaterThanOrEqual(amount)
    expect(coins.filter(candidate => chosen.includes(candidate))).toHaveLength(chosen.length)
  })
  fc.assert(property, { seed: 10, numRuns: 500 })
})

test('a sum that takes too many proofs is refused as such', () => {
  const coins = Array.from({ length: MOST_INPUTS + 1 }, () => ({ keyset: '0', amount: 1 }))
  expect(selectCoins(coins, MOST_INPUTS, KEYSETS)).toHaveLength(MOST_INPUTS)
  expect(() => selectCoins(coins, MOST_INPUTS + 1, KEYSETS)).toThrow(/smaller amount/)
})

test('coins of a retired keyset always go along, and those of a lapsed one only when nothing else will do', () => {
  const coins = [
    { keyset: 'retired', amount: 2 },
    { keyset: 'lapsed', amount: 8 },
    { keyset: '0', amount: 16 },
  ]
  const keysetsFor = (amount: number) => selectCoins(coins, amount, KEYSETS).map(({ keyset }) => keyset)
  expect(keysetsFor(1)).toEqual(['retired'])
  expect(keysetsFor(4)).toEqual(['retired', '0'])
  expect(keysetsFor(20)).toEqual(['0', 'lapsed'])
})
