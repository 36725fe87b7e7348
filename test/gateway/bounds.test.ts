import { expect, it } from 'vitest'
import { serveUnder } from '../faults/support.ts'
import { expectService, megabytesOf, MOST_MEGABYTES } from '../limits/support.ts'
import { refused } from '../relay/support.ts'
import { startHall } from '../support/hall.ts'
import { freshDatabase } from '../support/storage.ts'
import { isFeed, startScriptedRelay, upstreamState } from './support.ts'

it('gives up on pages that never end, within a small heap', async ({ annotate }) => {
  const upstream = await startScriptedRelay()
  const server = await serveUnder(await freshDatabase('sqlite'), {
    nodeFlags: ['--max-old-space-size=160'],
    env: { RELAY_URL: upstream.url, GUILDHALL_UPSTREAM_TIMEOUT: '120' },
  })
  const bulk = JSON.stringify({ content: 'x'.repeat(1_000_000) })
  const endless = new Set<string>()
  upstream.answer = ({ frame: [type, id, filter], socket }) => {
    if (type === 'CLOSE') endless.delete(id)
    if (!filter?.search) return false
    endless.add(id)
    const pour = () => endless.has(id) && socket.send(`["EVENT","${id}",${bulk}]`, error => error ?? setImmediate(pour))
    pour()
    return true
  }
  const socket = await server.owner.connect()
  const answers = await Promise.all(Array.from({ length: 8 }, (_, n) => socket.request({ search: `word${n}` })))
  for (const { closed } of answers) expect(closed).toMatch(/^error: .*more than the gateway can hold/)
  upstream.answer = () => false
  await expectService(server, { kind: 4 })
  await annotate(`${megabytesOf(server)} MB`)
  expect(megabytesOf(server)).toBeLessThan(MOST_MEGABYTES)
})

it('replaces a socket that brings a message of over 4 MiB', async () => {
  const upstream = await startScriptedRelay()
  const hall = await startHall({ upstream: upstream.url })
  const socket = await hall.owner.connect()
  await socket.subscribe('live', { kinds: [1] })
  upstream.push(JSON.stringify({ content: 'x'.repeat(4_200_000) }))
  await expect.poll(() => upstream.frames.filter(isFeed)).toHaveLength(2)
  await expect.poll(() => upstreamState(hall.url)).toBe('up')
  const note = hall.owner.sign()
  upstream.push(JSON.stringify(note))
  expect(await socket.next('live')).toEqual(note)
})

it('refuses writes once 32 MiB wait for an upstream that does not read', async () => {
  const upstream = await startScriptedRelay({ max_message_length: 4_000_000 })
  const hall = await startHall({
    upstream: upstream.url,
    set: { max_message_length: 4_000_000, upstream_timeout: 120 },
  })
  await (await hall.owner.connect()).publish(hall.owner.sign())
  for (const socket of upstream.server.clients) socket.pause()
  const answers = []
  // A socket of its own for each, since one that has 4 MiB of unanswered events is not read.
  for (let sent = 0; sent < 16; sent++) {
    const event = hall.owner.sign({ content: String(sent), tags: [['bulk', 'x'.repeat(3_900_000)]] })
    answers.push((await hall.owner.connect()).publish(event).catch(() => undefined))
  }
  expect(await Promise.race(answers)).toEqual(refused(/^error: .*not keeping up/))
  for (const socket of upstream.server.clients) socket.terminate()
})
