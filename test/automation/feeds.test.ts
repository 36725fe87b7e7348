import type { IncomingHttpHeaders } from 'node:http'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { getProxyByProtocol } from '../../src/nostr/index.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { openStorage } from '../../src/storage/open.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { ENGINES } from '../support/storage.ts'
import { makeBot, makeChannel, serve } from './support.ts'

const itemOf = (n: number) => `<item><guid>id/${n}</guid><title>Item ${n}</title><link>/p/${n}</link></item>`
const rssOf = (count: number) => {
  const items = Array.from({ length: count }, (_, index) => itemOf(count - index))
  return `<rss version="2.0"><channel><title>News</title>${items.join('')}</channel></rss>`
}

async function serveFeed(body: string) {
  const site = { body, status: 200, requests: [] as IncomingHttpHeaders[], url: '' }
  const origin = await serve((request, response) => {
    site.requests.push(request.headers)
    const etag = `"${site.body.length}"`
    if (request.headers['if-none-match'] === etag) response.writeHead(304).end()
    else response.writeHead(site.status, { etag, 'last-modified': 'Tue, 02 Jan 2024 03:04:05 GMT' }).end(site.body)
  })
  return Object.assign(site, { url: `${origin}/feed.xml` })
}

describe.each(ENGINES)('feeds on %s', engine => {
  let hall: Hall
  beforeAll(async () => {
    hall = await openHall({ engine, set: { allow_private_network: true, feed_max_bytes: 20_000 } })
  })
  afterAll(() => hall.close())

  async function setUp(count: number, input: object = {}) {
    const site = await serveFeed(rssOf(count))
    const channelId = await makeChannel(hall.owner)
    const add = () => hall.owner.act('feeds.add', { url: site.url, channelId, ...input })
    const feed = await add()
    const posts = async () => (await (await hall.owner.connect()).query({ kinds: [9], '#h': [channelId] })).reverse()
    return {
      site,
      feed,
      add,
      posts,
      titles: async () => (await posts()).map(post => post.content.split('\n')[0]),
      refresh: () => hall.owner.act('feeds.refresh', { id: feed.id }),
      listed: async () => (await hall.owner.act('feeds.list')).find((each: any) => each.id === feed.id),
    }
  }

  test('posts the newest items in order, each with a proxy tag', async () => {
    const bot = await makeBot(hall.owner)
    const { site, feed, posts, titles } = await setUp(5, { backfill: 3, npub: bot.npub })
    expect(feed).toMatchObject({ title: 'News', posted: 3, npub: bot.npub })
    expect(await titles()).toEqual(['Item 3', 'Item 4', 'Item 5'])
    const [first] = await posts()
    expect(first).toMatchObject({ pubkey: bot.pubkey, content: `Item 3\n\n${new URL('/p/3', site.url)}` })
    expect(getProxyByProtocol(first!, 'rss')).toEqual({ id: `${site.url}#id%2F3`, protocol: 'rss' })
  })

  test('posts an item once, through conditional requests, races, a restart and a second adding', async () => {
    const { site, feed, add, titles, refresh } = await setUp(1)
    expect(await refresh()).toEqual({ posted: 0 })
    expect(site.requests[1]).toMatchObject({
      'if-none-match': expect.any(String),
      'if-modified-since': expect.stringContaining('2024'),
    })
    await expect(add()).rejects.toThrow('409')

    await hall.restart()
    site.body = rssOf(2)
    await Promise.all([refresh(), refresh(), refresh()])
    await hall.owner.act('feeds.remove', { id: feed.id })
    expect(await add()).toMatchObject({ posted: 0 })
    expect((await titles()).sort()).toEqual(['Item 1', 'Item 2'])
  })

  test('a flood is posted over several looks', async () => {
    const { site, refresh } = await setUp(0)
    site.body = rssOf(60)
    expect([await refresh(), await refresh(), await refresh()]).toEqual([{ posted: 50 }, { posted: 10 }, { posted: 0 }])
  })

  test('a feed that is due is read by itself, unless it is paused', async () => {
    const [paused, running] = [await setUp(0), await setUp(0)]
    await hall.owner.act('feeds.edit', { id: paused.feed.id, paused: true })
    paused.site.body = running.site.body = rssOf(1)
    const storage = await openStorage({ ...hall.database, logger: createLogger('silent') })
    const ids = [paused.feed.id, running.feed.id]
    await storage.transaction(({ db }) =>
      db.updateTable('feeds').set({ checked_at: 0 }).where('id', 'in', ids).execute(),
    )
    await storage.close()
    await hall.restart()
    await expect.poll(running.titles).toEqual(['Item 1'])
    expect(paused.site.requests).toHaveLength(1)
  })

  test('a feed that breaks shows why, and loses nothing when it mends', async () => {
    const { site, refresh, listed, titles } = await setUp(0)
    site.body = rssOf(2).slice(0, -40)
    await expect(refresh()).rejects.toThrow(/400.*cannot be read/)
    expect((await listed()).error).toContain('cannot be read')
    site.body = rssOf(2)
    await refresh()
    expect([(await listed()).error, await titles()]).toEqual([null, ['Item 1', 'Item 2']])
  })

  test('a broken feed is refused with its cause, and not kept', async () => {
    const site = await serveFeed('<!DOCTYPE html><html></html>')
    const channelId = await makeChannel(hall.owner)
    const add = (more = {}) => hall.owner.act('feeds.add', { url: site.url, channelId, ...more })
    await expect(add()).rejects.toThrow(/400.*web page/)
    site.body = rssOf(400)
    await expect(add()).rejects.toThrow(/413.*20000 bytes/)
    Object.assign(site, { status: 404, body: 'gone' })
    await expect(add()).rejects.toThrow(/400.*answered 404/)
    await expect(add({ channelId: 'none' })).rejects.toThrow(/404.*no channel/)
    await expect(add({ url: site.url.replace('//', '//me:pw@') })).rejects.toThrow(/400.*password/)
    await expect((await hall.member('mod')).act('feeds.add', { url: site.url, channelId })).rejects.toThrow('403')
    expect(JSON.stringify(await hall.owner.act('feeds.list'))).not.toContain(channelId)
  })

  test("an identity's feed needs the use of it, and stops when it is removed", async () => {
    const { npub } = await makeBot(hall.owner)
    const { site, feed, refresh } = await setUp(0, { npub })
    const theirs = { url: `${site.url}?2`, channelId: feed.channelId, npub }
    await expect((await hall.member('admin')).act('feeds.add', theirs)).rejects.toThrow(/403.*someone else's/)
    await hall.owner.act('identities.remove', { npub })
    site.body = rssOf(1)
    await expect(refresh()).rejects.toThrow('not an identity')
  })
})

test('a private address is not fetched, and a silent server runs into the time limit', async () => {
  const { owner } = await startHall({ set: { feed_timeout_ms: 100 } })
  const site = await serveFeed(rssOf(1))
  const channelId = await makeChannel(owner)
  await expect(owner.act('feeds.add', { url: site.url, channelId })).rejects.toThrow(/400.*private address/)
  expect(site.requests).toEqual([])
  await owner.act('config.set', { allow_private_network: true })
  await expect(owner.act('feeds.add', { url: await serve(() => undefined), channelId })).rejects.toThrow(
    /within 100 ms/,
  )
})
