import { randomBytes } from 'node:crypto'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { publish, upload } from '../backup/sample.ts'
import { chat, listOf, makeChannel, sharedHall } from '../channels/support.ts'
import { startHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { runSql } from '../support/postgres.ts'
import { ENGINES } from '../support/storage.ts'

const daysAgo = (days: number) => unixNow() - days * 86_400

async function keptOf(hall: Hall, events: Record<string, NostrEvent>): Promise<string[]> {
  const socket = await hall.owner.connect()
  const found = await socket.query({ ids: Object.values(events).map(({ id }) => id) })
  return Object.keys(events).filter(name => found.some(({ id }) => id === events[name]?.id))
}

const EVENT_TABLES_SIZE = `select sum(pg_total_relation_size(relid)) size from pg_stat_user_tables where relname like 'event%'`

async function bytesUsed({ database: { dataDir, databaseUrl } }: Hall): Promise<number> {
  if (databaseUrl) return Number((await runSql(databaseUrl, EVENT_TABLES_SIZE))[0]?.size)
  const files = readdirSync(dataDir).filter(name => name.startsWith('guildhall.db'))
  return files.reduce((sum, name) => sum + statSync(join(dataDir, name)).size, 0)
}

describe.each(ENGINES)('on %s', engine => {
  const hall = sharedHall({ engine, set: { max_group_event_age: 1e9 } })
  const keepFor = (retention_days: number, ...retention_kinds: string[]) =>
    hall.owner.act('config.set', { retention_days, retention_kinds })

  test('retention deletes by kind and age, and spares profiles, lists, pins and money', async () => {
    const author = await hall.member()
    const id = await makeChannel(hall)
    const aged = (days: number, kind: number, ...tags: string[][]) =>
      author.sign({ kind, tags, created_at: daysAgo(days) })
    const events = {
      oldNote: aged(31, 1),
      oldChat: aged(31, 9, ['h', id]),
      reaction: aged(8, 7),
      draft: aged(8, 30024, ['d', 'a']),
      youngNote: aged(29, 1),
      pinned: aged(90, 9, ['h', id]),
      profile: aged(90, 0),
      follows: aged(90, 3),
      article: aged(90, 30023, ['d', 'a']),
      tokens: aged(90, 7375, ['p', hall.owner.pubkey]),
      keptKind: aged(90, 20),
    }
    await publish(author, ...Object.values(events))
    await hall.owner.act('channels.pin', { id, messageId: events.pinned.id })
    await expect(hall.owner.act('retention.apply')).rejects.toThrow('set retention_days')

    await keepFor(30, '7:7', '30024:7', '20:0')
    expect(await hall.owner.act('retention.apply', {}, { dryRun: 'true' })).toMatchObject({ wouldChange: ['4 events'] })
    expect(await hall.owner.act('retention.apply')).toEqual({ events: 4 })
    expect(await keptOf(hall, events)).toEqual(Object.keys(events).slice(4))
    expect((await hall.owner.act('audit.list')).actions[0]).toMatchObject({ action: 'retention.apply' })
  })

  /** Gives the bytes that 600 old events of 10 KB take. */
  async function pileUp(author: Person): Promise<number> {
    const bulky = () => author.sign({ tags: [['bulk', randomBytes(7500).toString('base64')]], created_at: daysAgo(40) })
    await publish(author, ...Array.from({ length: 600 }, bulky))
    return bytesUsed(hall)
  }

  test('retention gives space back', async ({ annotate }) => {
    const before = await pileUp(await hall.member())
    await keepFor(30)
    expect((await hall.owner.act('retention.apply')).events).toBeGreaterThanOrEqual(600)
    await expect.poll(() => bytesUsed(hall)).toBeLessThan(before - 5_000_000)
    await annotate(`from ${before} to ${await bytesUsed(hall)} bytes`)
  })

  test('a purge frees space that lies before newer events: SQLite shrinks, and both use it again', async () => {
    const spammer = await hall.member()
    await pileUp(spammer)
    await publish(hall.owner, hall.owner.sign({ content: randomBytes(7500).toString('base64') }))
    const before = await bytesUsed(hall)
    await hall.owner.act('members.ban', { pubkey: spammer.pubkey })
    expect(await hall.owner.act('members.purge', { pubkey: spammer.pubkey })).toMatchObject({ events: 600 })
    if (engine === 'sqlite') await expect.poll(() => bytesUsed(hall)).toBeLessThan(before - 5_000_000)
    expect(await pileUp(await hall.member())).toBeLessThan(before + 3_000_000)
  })

  test("a purge deletes a banned key's events, pins and files, and nobody else's", async () => {
    const [spammer, bystander, mod] = [await hall.member(), await hall.member(), await hall.member('mod')]
    const id = await makeChannel(hall)
    const events = { spam: chat(spammer, id), profile: spammer.sign({ kind: 0 }), innocent: chat(bystander, id) }
    await publish(spammer, events.spam, events.profile)
    await publish(bystander, events.innocent)
    await hall.owner.act('channels.set-pins', { id, pins: [events.spam.id, events.innocent.id] })
    const [own, shared] = [await upload(spammer, 'buy now'), await upload(spammer, 'a meme')]
    await upload(bystander, 'a meme')

    const target = { pubkey: spammer.pubkey, reason: 'spam' }
    await expect(hall.owner.act('members.purge', target)).rejects.toThrow('ban it first')
    await hall.owner.act('members.ban', target)
    await expect(mod.act('members.purge', target)).rejects.toThrow('403')
    expect(await hall.owner.act('members.purge', target)).toEqual({ events: 2, files: 2 })

    expect(await keptOf(hall, events)).toEqual(['innocent'])
    const socket = await bystander.connect()
    await expect.poll(() => listOf(socket, 39005, id)).toEqual([['e', events.innocent.id]])
    expect((await bystander.http('GET', `/${own}`)).status).toBe(404)
    expect((await bystander.http('GET', `/${shared}`)).status).toBe(200)
    const blobs = () => readdirSync(join(hall.database.dataDir, 'blobs'), { recursive: true }).join()
    await expect.poll(blobs).not.toContain(own)
    const { actions } = await hall.owner.act('audit.list', { action: 'members.purge' })
    expect(actions[0]).toMatchObject({ target: spammer.pubkey, reason: 'spam' })
  })

  test.each(['9', '9:1.5', '70000:1', '9:1,9:2'])('the rule %s is refused', async retention_kinds => {
    await expect(hall.owner.act('config.set', { retention_kinds })).rejects.toThrow('400 invalid: retention_kinds')
  })
})

test('retention runs by itself, and says so in the audit log', async () => {
  const hall = await startHall()
  const events = { old: hall.owner.sign({ created_at: daysAgo(2) }), young: hall.owner.sign() }
  await publish(hall.owner, ...Object.values(events))
  await hall.restart({ set: { retention_days: 1 } })
  await expect
    .poll(() => hall.owner.act('audit.list', { action: 'retention.apply' }))
    .toMatchObject({ actions: [{ door: 'server', details: { events: 1 } }] })
  expect(await keptOf(hall, events)).toEqual(['young'])
})
