import { afterAll, beforeAll, expect, test } from 'vitest'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { makeBot, makeChannel, readStream } from './support.ts'

let hall: Hall
let open: Hall
let closed: Hall
beforeAll(async () => {
  open = await openHall({ open: true })
  closed = await openHall()
  const env = {
    NOSTR_RELAY_MODE: 'remote',
    NOSTR_REMOTE_RELAYS: `${open.wsUrl},${closed.wsUrl}`,
    NOSTR_LOCAL_RELAYS: `${open.wsUrl}/unused`,
  }
  hall = await openHall({ env })
})
afterAll(() => Promise.all([hall, open, closed].map(each => each.close())))

test('a note goes to each relay of the mode, with a result for each', async () => {
  const { npub } = await makeBot(hall.owner)
  const { id, relays } = await hall.owner.act('identities.post', { npub, content: 'far and wide' })
  expect(relays).toEqual([
    { url: hall.wsUrl, ok: true, message: '' },
    { url: open.wsUrl, ok: true, message: '' },
    { url: closed.wsUrl, ok: false, message: expect.stringContaining('only members') },
  ])
  expect(await (await open.connect()).query({ ids: [id] })).toHaveLength(1)
})

test('a channel message never leaves, nor does a reaction to one', async () => {
  const { npub } = await makeBot(hall.owner)
  const channelId = await makeChannel(hall.owner)
  const { id, relays } = await hall.owner.act('identities.post', { npub, channelId, content: 'ours' })
  const event = hall.owner.sign({ kind: 7, content: '+', tags: [['e', id]] })
  const reaction = await hall.owner.act('identities.broadcast', { event })
  for (const results of [relays, reaction.relays]) expect(results.map((each: any) => each.url)).toEqual([hall.wsUrl])
})

test('reading and streams take in the other relays, each event once', async () => {
  const bot = await makeBot(hall.owner)
  const outsider = open.stranger()
  const { sessionId } = await hall.owner.act('streams.start', { npubs: [bot.npub, outsider.npub] })
  const stream = await readStream(hall.url, hall.owner, sessionId)
  await hall.owner.act('identities.post', { npub: bot.npub, content: 'on both' })
  await (await open.connect()).publish(outsider.sign({ content: 'from afar' }))
  await expect.poll(() => stream.contents().sort()).toEqual(['from afar', 'on both'])
  expect(await hall.owner.act('identities.posts', { npub: outsider.npub })).toMatchObject([{ content: 'from afar' }])
  expect(await hall.owner.act('identities.posts', { npub: bot.npub })).toHaveLength(1)
})

test('a list that an admin stored passes the address guard', async () => {
  const { owner } = await startHall()
  await owner.act('config.set', { nostr_local_relays: [open.wsUrl] })
  const { relays } = await owner.act('identities.post', { npub: (await makeBot(owner)).npub, content: 'x' })
  expect(relays[1]).toMatchObject({ ok: false, message: expect.stringContaining('private address') })
})
