import fc from 'fast-check'
import { expect, test } from 'vitest'
import type { Candidate } from '../../src/storage/events/ports.ts'
import { RowCache } from '../../src/storage/sqlite/row-cache.ts'
import { ALICE, BOB } from './fixtures.ts'

const rowOf = (seq: number): Candidate => [
  seq,
  1 + (seq % 3),
  1000 * seq,
  seq % 7,
  seq % 2 ? null : seq,
  seq.toString(16).padStart(64, '0'),
  seq % 5 ? ALICE : BOB,
  seq % 4 ? '' : `c:é${seq}`,
  `{"content":"${['tea', '茶', '😀'][seq % 3]!.repeat((seq * 37) % 1500)}"}`,
]

test('the row cache gives the very row or nothing, however often its ring is overwritten', () => {
  let [hits, misses] = [0, 0]
  const holds = fc.property(fc.array(fc.nat(600), { minLength: 1000, maxLength: 1000 }), seqs => {
    const cache = new RowCache(2 ** 17)
    for (const seq of seqs) {
      const cached = cache.get(seq)
      if (cached) {
        expect(cached).toEqual(rowOf(seq))
        hits++
      } else {
        cache.add(rowOf(seq))
        misses++
      }
    }
  })
  fc.assert(holds, { seed: 3, numRuns: 20 })
  expect(Math.min(hits, misses)).toBeGreaterThan(1000)
})
