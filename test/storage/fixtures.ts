import { randomBytes } from 'node:crypto'
import { afterAll, beforeAll, beforeEach } from 'vitest'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { unrestrictedScope, type ReadScope } from '../../src/storage/audience.ts'
import { openStorage } from '../../src/storage/open.ts'
import type { NewEntry, Storage, StoreFilter } from '../../src/storage/types.ts'
import { freshDatabase, type EngineName, type TestDatabase } from '../support/storage.ts'

export type Placement = Partial<Pick<NewEntry, 'audience' | 'targets' | 'communityId'>>

export const ALICE = 'a1'.repeat(32)
export const BOB = 'b2'.repeat(32)

/** Storage takes events as verified, so these have no real id or signature. */
export function eventOf(fields: Partial<NostrEvent> = {}): NostrEvent {
  const id = randomBytes(32).toString('hex')
  return { id, pubkey: ALICE, created_at: 1000, kind: 1, tags: [], content: '', sig: '0'.repeat(128), ...fields }
}

export function entryOf(event: NostrEvent, placement: Placement = {}): NewEntry {
  return { communityId: 1, event, json: JSON.stringify(event), audience: '', targets: [], ...placement }
}

export function open(database: TestDatabase): Promise<Storage> {
  return openStorage({ ...database, logger: createLogger('silent') })
}

/** One database for the suite, and an empty community for each test. */
export function useStore(engine: EngineName) {
  const store = {
    storage: undefined as unknown as Storage,
    database: undefined as unknown as TestDatabase,
    communityId: 0,
    entry: (event: NostrEvent, placement?: Placement): NewEntry =>
      entryOf(event, { communityId: store.communityId, ...placement }),
    scope: (changes?: Partial<ReadScope>): ReadScope => ({ ...unrestrictedScope(store.communityId), ...changes }),
    save: async (event: NostrEvent, placement?: Placement): Promise<string> => {
      return (await store.storage.events.save(store.entry(event, placement))).outcome
    },
    /** In one commit. */
    saveAll: (events: NostrEvent[], placement?: Placement): Promise<string[]> =>
      Promise.all(events.map(event => store.save(event, placement))),
    find: async (filter: StoreFilter = {}, scope?: Partial<ReadScope>): Promise<NostrEvent[]> => {
      const { events } = await store.storage.events.query(store.scope(scope), [filter])
      return events.map(({ json }) => JSON.parse(json))
    },
  }
  beforeAll(async () => {
    store.database = await freshDatabase(engine)
    store.storage = await open(store.database)
  })
  beforeEach(() => void store.communityId++)
  afterAll(() => store.storage.close())
  return store
}

export function newestFirst(events: readonly NostrEvent[]): NostrEvent[] {
  return events.toSorted((a, b) => b.created_at - a.created_at || (a.id < b.id ? -1 : 1))
}

/** What a text column, an array literal or a search syntax could take for something else. */
export const AWKWARD_TEXTS = [
  '',
  'a\0b',
  '\x01\x02\x01\x03',
  '\ud800',
  'x\udfff',
  '\ufffd',
  'line\nfeed',
  'NULL',
  '{"a",b}\\',
  '["t","x',
  "it's 100% $1 ?",
  '\\u0000',
  'a:b',
  '😀',
]
