/** A repeatable source of choices. It shapes test data and protects nothing. */
export interface Random {
  /** A whole number from 0 up to, but not including, `bound`. */
  below(bound: number): number
  chance(probability: number): boolean
  pick<T>(items: readonly T[]): T
  /** Favours the start of the list: its first tenth gets about a third of the picks. */
  pickPopular<T>(items: readonly T[]): T
}

export function createRandom(seed: number): Random {
  let state = seed >>> 0

  // Mulberry32, because Math.random takes no seed.
  function fraction(): number {
    state = (state + 0x6d2b79f5) >>> 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }

  return {
    below: bound => Math.floor(fraction() * bound),
    chance: probability => fraction() < probability,
    pick: items => itemAt(items, Math.floor(fraction() * items.length)),
    pickPopular: items => itemAt(items, Math.floor(fraction() ** 2 * items.length)),
  }
}

export function itemAt<T>(items: readonly T[], index: number): T {
  const item = items[index]
  if (item === undefined) throw new RangeError(`A list of ${items.length} has no item ${index}.`)
  return item
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index))
}
