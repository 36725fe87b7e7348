import { hash } from 'node:crypto'
import fc from 'fast-check'
import { nip77 } from 'nostr-tools'
import { expect, it } from 'vitest'
import { Refusal } from '../../nostr/refusal.ts'
import type { EventStamp } from '../../storage/types.ts'
import { reconcile } from './reconcile.ts'
import { packRecords } from './records.ts'

function makeStamps(count: number, seconds: number): EventStamp[] {
  return Array.from({ length: count }, (_, index) => ({
    id: hash('sha256', String(index)),
    createdAt: index % seconds,
  }))
}

function inStoreOrder(stamps: EventStamp[]): EventStamp[] {
  return stamps.toSorted((a, b) => b.createdAt - a.createdAt || (a.id < b.id ? -1 : 1))
}

async function expectDifferencesFound(ours: EventStamp[], theirs: EventStamp[]): Promise<void> {
  const records = await packRecords(inStoreOrder(ours))
  const vector = new nip77.NegentropyStorageVector()
  for (const { createdAt, id } of theirs) vector.insert(createdAt, id)
  vector.seal()
  const client = new nip77.Negentropy(vector, 10_000_000)
  const [have, need] = [new Set<string>(), new Set<string>()]
  for (let message: string | null = client.initiate(); message;) {
    const answer = reconcile(records, Buffer.from(message, 'hex')).toString('hex')
    expect(answer.length).toBeLessThan(128 * 1024)
    message = client.reconcile(
      answer,
      id => have.add(id),
      id => need.add(id),
    )
  }
  expect([...have].sort()).toEqual(idsOnlyIn(theirs, ours))
  expect([...need].sort()).toEqual(idsOnlyIn(ours, theirs))
}

function idsOnlyIn(side: EventStamp[], other: EventStamp[]): string[] {
  const shared = new Set(other)
  return side
    .filter(stamp => !shared.has(stamp))
    .map(({ id }) => id)
    .sort()
}

it('lets nostr-tools find exactly the differences', async () => {
  const gap = fc.integer({ min: 1, max: 200 })
  const property = fc.asyncProperty(fc.nat(1500), fc.constantFrom(1, 7, 1e9), gap, gap, (count, seconds, a, b) => {
    const stamps = makeStamps(count, seconds)
    return expectDifferencesFound(
      stamps.filter((_, at) => at % a > 0),
      stamps.filter((_, at) => (at + 1) % b > 0),
    )
  })
  await fc.assert(property, { seed: 1, numRuns: 40 })
})

it('spreads large answers over several rounds', async () => {
  const stamps = makeStamps(12_000, 500)
  await expectDifferencesFound(stamps, [])
  await expectDifferencesFound(
    stamps,
    stamps.filter((_, at) => at % 3 === 0),
  )
})

it('answers a later version with its own', async () => {
  expect(reconcile(await packRecords([]), Buffer.of(0x62, 1, 2))).toEqual(Buffer.of(0x61))
})

it('gives an answer or a refusal for any bytes', async () => {
  const records = await packRecords(inStoreOrder(makeStamps(100, 5)))
  const property = fc.property(fc.array(fc.oneof(fc.nat(3), fc.nat(255)), { maxLength: 80 }), bytes => {
    try {
      return reconcile(records, Buffer.of(0x61, ...bytes))[0] === 0x61
    } catch (error) {
      return error instanceof Refusal && error.code === 'invalid'
    }
  })
  fc.assert(property, { seed: 1, numRuns: 3000 })
})
