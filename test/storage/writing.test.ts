import { describe, expect, it } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { PURGE_BATCH } from '../../src/storage/events/erase.ts'
import { ENGINES } from '../support/storage.ts'
import { ALICE, AWKWARD_TEXTS, BOB, eventOf, newestFirst, useStore } from './fixtures.ts'

describe.each(ENGINES)('writing events on %s', engine => {
  const store = useStore(engine)
  const { save, saveAll, find } = store

  it('stores an event once in each community', async () => {
    const event = eventOf()
    expect(await saveAll([event, event])).toEqual(['stored', 'duplicate'])
    expect(await save(event)).toBe('duplicate')
    expect(await save(event, { communityId: 9000 })).toBe('stored')
    expect(await find()).toEqual([event])
  })

  it.each([0, 3, 10_002, 30_023])('keeps the newest of kind %i, and the lowest id on a tie', async kind => {
    const version = (created_at: number, digit: string) => eventOf({ kind, created_at, id: digit.repeat(64) })
    const versions = [version(1, '1'), version(2, '5'), version(2, '6'), version(2, '4'), version(1, '0')]
    expect(await saveAll(versions)).toEqual(['stored', 'stored', 'superseded', 'stored', 'superseded'])
    expect(await find()).toEqual([versions[3]])
  })

  it('tells addresses apart whatever their d tag holds', async () => {
    const article = (d: string, created_at: number) => eventOf({ kind: 30_023, created_at, tags: [['d', d]] })
    const newer = AWKWARD_TEXTS.map(d => article(d, 2))
    await saveAll([...AWKWARD_TEXTS.map(d => article(d, 1)), ...newer])
    expect(await find()).toEqual(newestFirst(newer))
  })

  it("deletes only the author's events, before or after they arrive", async () => {
    const [early, late, foreign] = [eventOf(), eventOf(), eventOf({ pubkey: BOB })]
    const deletion = eventOf({ kind: 5, tags: [early, late, foreign].map(({ id }) => ['e', id]) })
    await saveAll([early, foreign, deletion])
    expect(await saveAll([early, late])).toEqual(['deleted', 'deleted'])
    expect(await find()).toEqual(newestFirst([foreign, deletion]))
  })

  it.each(['post', 'a\0:\ud800'])('deletes the address %j up to the time of the deletion', async d => {
    const article = (created_at: number) => eventOf({ kind: 30_023, created_at, tags: [['d', d]] })
    await saveAll([article(10), eventOf({ kind: 5, created_at: 20, tags: [['a', `30023:${ALICE}:${d}`]] })])
    expect(await find({ kinds: [30_023] })).toEqual([])
    expect(await saveAll([article(20), article(21)])).toEqual(['deleted', 'stored'])
  })

  it('makes a key vanish, with the gift wraps sent to it', async () => {
    const wrap = eventOf({ kind: 1059, pubkey: BOB, tags: [['p', ALICE]] })
    const gone = [wrap, ...Array.from({ length: 2100 }, () => eventOf())]
    const kept = [eventOf({ pubkey: BOB, tags: [['p', ALICE]] }), eventOf({ created_at: 2001 })]
    const request = eventOf({ kind: 62, created_at: 2000 })
    await saveAll([...gone, ...kept, request])
    expect(await find()).toEqual(newestFirst([...kept, request]))
    expect(await saveAll([wrap, eventOf()])).toEqual(['deleted', 'deleted'])
  })

  it('removes events whoever wrote them, and refuses them from then on', async () => {
    const [stored, unseen] = [eventOf({ content: 'spam' }), eventOf()]
    await save(stored)
    expect(await store.storage.events.remove(store.communityId, [stored.id, stored.id, unseen.id, 'junk'])).toBe(1)
    expect(await saveAll([stored, unseen])).toEqual(['deleted', 'deleted'])
    expect(await find({ search: 'spam' })).toEqual([])
  })

  it('hides expired events where the scope asks, and purges them', async () => {
    const expiring = (at: number) => eventOf({ tags: [['expiration', String(at)]] })
    const fresh = expiring(unixNow() + 3600)
    await saveAll([fresh, ...Array.from({ length: PURGE_BATCH + 1 }, () => expiring(5))])
    expect(await find({ limit: 1 }, { hidesExpired: true })).toEqual([fresh])
    expect(await store.storage.events.purgeExpired(store.communityId, unixNow())).toBe(PURGE_BATCH + 1)
    expect(await find()).toEqual([fresh])
  })

  it("passes a target's audience down a thread, in whichever order it arrives", async () => {
    const [root, reply, reaction, later] = [eventOf(), eventOf(), eventOf({ kind: 7 }), eventOf()]
    await save(reaction, { targets: [reply.id] })
    await save(reply, { targets: [root.id], audience: 'b' })
    await save(root, { audience: 'a|staff' })
    const result = await store.storage.events.save(store.entry(later, { targets: [reaction.id] }))
    expect(result.audience).toBe('a|staff&b')
    expect(await find({}, { labels: new Set(['b']) })).toEqual([])
    expect(await find({}, { labels: new Set(['staff']) })).toEqual([root])
    expect(await find({}, { labels: new Set(['a', 'b']) })).toHaveLength(4)
  })

  it('scans a community in the order stored', async () => {
    const events = Array.from({ length: 600 }, (_, n) => eventOf({ content: AWKWARD_TEXTS[n] ?? '' }))
    await saveAll(events)
    const scanned = []
    for await (const batch of store.storage.events.scan(store.communityId)) scanned.push(...batch)
    expect(scanned).toEqual(events.map(event => JSON.stringify(event)))
  })

  it('clears one community with its tombstones', async () => {
    const [removed, neighbour] = [eventOf(), eventOf()]
    await save(eventOf())
    await save(neighbour, { communityId: 9001 })
    await store.storage.events.remove(store.communityId, [removed.id])
    await store.storage.transaction(({ events }) => events.clear(store.communityId))
    expect(await save(removed)).toBe('stored')
    expect(await find()).toEqual([removed])
    expect(await find({}, { communityId: 9001 })).toEqual([neighbour])
  })
})
