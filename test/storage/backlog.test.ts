import { join } from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { unrestrictedScope } from '../../src/storage/audience.ts'
import { readCount, readPage, readStamps, type Read } from '../../src/storage/events/read.ts'
import { saveEvents } from '../../src/storage/events/save.ts'
import { Backlog } from '../../src/storage/sqlite/backlog.ts'
import { connect } from '../../src/storage/sqlite/connection.ts'
import { DATABASE_FILE } from '../../src/storage/sqlite/engine.ts'
import { createEventIndex } from '../../src/storage/sqlite/event-index.ts'
import { createEventTables } from '../../src/storage/sqlite/event-tables.ts'
import { createFiling } from '../../src/storage/sqlite/filing.ts'
import type { EventReader, NewEntry } from '../../src/storage/types.ts'
import { freshDatabase } from '../support/storage.ts'
import { entryOf, eventOf, open } from './fixtures.ts'
import { ReferenceStore } from './reference.ts'
import { expectSameAnswers, scenario } from './scenario.ts'

const manyTags = (count: number, prefix = '') => Array.from({ length: count }, (_, n) => ['z', `${prefix}${n}`])

/** The writer's and a reader's parts in this thread, with no timer, so that a test decides when rows are filed. */
async function openByHand() {
  const database = await freshDatabase('sqlite')
  await (await open(database)).close()
  const file = join(database.dataDir, DATABASE_FILE)
  const [writing, reading] = [connect(file, 'writer'), connect(file, 'reader')]
  const close = () => [reading, writing].forEach(connection => connection.database.close())
  onTestFinished(close)
  writing.database.pragma('synchronous = OFF')
  const backlog = new Backlog(writing)
  const filing = createFiling(writing, backlog)
  const tables = createEventTables(writing, backlog, filing)
  const index = createEventIndex(reading)
  const finish = async <T>(read: Read<T>) => index.finishWithin(Infinity, read)!
  const reader: EventReader = {
    query: (scope, filters) => finish(readPage(scope, filters)),
    count: (scope, filters) => finish(readCount(scope, filters)),
    stamps: (scope, filter) => finish(readStamps(scope, filter)),
  }
  async function transact<T>(end: 'commit' | 'rollback', work: () => T | Promise<T>) {
    writing.database.exec('begin immediate')
    const result = await work()
    writing.database.exec(end)
    if (end === 'rollback') backlog.forget()
    return result
  }
  return {
    database,
    reader,
    close,
    unfiled: () => (backlog.refresh() ? backlog.size : 0),
    save: (entries: NewEntry[], end: 'commit' | 'rollback' = 'commit') =>
      transact(end, () => saveEvents(tables, entries)),
    fileSlices: (count: number, end: 'commit' | 'rollback' = 'commit') =>
      transact(end, () => Array.from({ length: count }, () => filing.fileSlice())),
  }
}

test('answers are those of a naive reference, however much is filed or rolled back', async () => {
  const store = await openByHand()
  let [communityId, readsWithBacklog] = [0, 0]
  const steps = fc.infiniteStream(fc.record({ slices: fc.constantFrom(0, 0, 1, 5, 20, 40), stumbles: fc.boolean() }))
  const agrees = fc.asyncProperty(scenario, steps, async ({ batches, reads }, nextSteps) => {
    communityId++
    const reference = new ReferenceStore()
    for (const batch of batches) {
      const { slices, stumbles } = nextSteps.next().value
      // An event that nobody may read makes the commit large, and so puts off the rows of its neighbours.
      const ballast = { event: eventOf({ tags: manyTags(520) }), audience: 'nobody' }
      const saves = [ballast, ...batch]
      const entries = saves.map(({ event, audience }) => entryOf(event, { communityId, audience }))
      if (stumbles) await store.save(entries.toReversed(), 'rollback')
      const outcomes = (await store.save(entries)).map(({ outcome }) => outcome)
      expect(outcomes).toEqual(saves.map(({ event, audience }) => reference.save(event, audience)))
      if (stumbles) await store.fileSlices(3, 'rollback')
      await store.fileSlices(slices)

      for (const [filters, labels] of batch === batches.at(-1) ? reads : reads.slice(0, 2)) {
        const scope = { ...unrestrictedScope(communityId), labels: new Set(labels) }
        const found = await expectSameAnswers(store.reader, reference, scope, filters)
        if (found > 0 && store.unfiled() > 0) readsWithBacklog++
      }
    }
  })
  await fc.assert(agrees, { seed: 11, numRuns: 30, endOnFailure: true })
  expect(readsWithBacklog).toBeGreaterThan(200)
})

test('a flood cannot grow the backlog without bound', async () => {
  const store = await openByHand()
  const events = Array.from({ length: 120 }, (_, n) => eventOf({ tags: manyTags(2000, `${n}:`) }))
  for (const event of events) await store.save([entryOf(event)])
  expect(store.unfiled()).toBeGreaterThan(150_000)
  expect(store.unfiled()).toBeLessThanOrEqual(200_000)
  const filter = { '#z': events.map((_, n) => `${n}:${n}`) }
  expect(await store.reader.count(unrestrictedScope(1), [filter])).toBe(events.length)
})

test('a clean stop leaves nothing unfiled', async () => {
  const database = await freshDatabase('sqlite')
  const storage = await open(database)
  await storage.events.save(entryOf(eventOf({ tags: manyTags(600) })))
  await storage.close()
  const watcher = connect(join(database.dataDir, DATABASE_FILE), 'reader')
  onTestFinished(() => void watcher.database.close())
  expect(new Backlog(watcher).exists()).toBe(false)
  expect(watcher.column('select count(*) from event_keys')).toEqual([604])
})

test('the next start serves what was left unfiled, and files it', async () => {
  const left = await openByHand()
  const event = eventOf({ tags: manyTags(600) })
  await left.save([entryOf(event)])
  expect(left.unfiled()).toBeGreaterThan(600)
  left.close()

  const storage = await open(left.database)
  onTestFinished(() => storage.close())
  const count = () => storage.events.count(unrestrictedScope(1), [{ '#z': ['599'] }])
  expect(await count()).toBe(1)
  const watcher = connect(join(left.database.dataDir, DATABASE_FILE), 'reader')
  onTestFinished(() => void watcher.database.close())
  await expect.poll(() => new Backlog(watcher).exists()).toBe(false)
  expect(await count()).toBe(1)
})
