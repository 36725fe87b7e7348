import type { IncomingMessage, ServerResponse } from 'node:http'
import { json } from 'node:stream/consumers'
import { describe, expect, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import type { Socket } from '../support/socket.ts'
import { ENGINES } from '../support/storage.ts'
import { makeChannel, serve } from './support.ts'

const TOPICS = [/\b(cat|kitten|feline)s?\b/g, /\b(tea|coffee|drink)s?\b/g]

/** Stands in for a model: each dimension counts the words of one topic. */
async function serveEmbeddings() {
  const service = { texts: [] as string[], isAway: false, url: '' }
  async function answer(request: IncomingMessage, response: ServerResponse) {
    const { text } = (await json(request)) as { text: string[] }
    if (service.isAway || request.url !== '/embed') return void response.writeHead(503).end()
    if (text.includes('poison')) return void response.writeHead(422).end()
    service.texts.push(...text)
    response.end(JSON.stringify({ embeddings: text.map(each => TOPICS.map(topic => each.match(topic)?.length ?? 0)) }))
  }
  service.url = await serve((request, response) => void answer(request, response))
  return service
}

const search = async (socket: Socket, text: string, more = {}) =>
  (await socket.query({ search: `${text} mode:semantic`, ...more })).map(event => event.content)

describe.each(ENGINES)('semantic search on %s', engine => {
  test('ranks readable messages by meaning, and falls back to text', async () => {
    const service = await serveEmbeddings()
    const hall = await startHall({ engine })
    const member = await hall.member()
    const locked = await makeChannel(hall.owner, { readPermission: 'admin' })
    let [writer, reader] = [await hall.owner.connect(), await member.connect()]
    let created_at = Math.floor(Date.now() / 1000) - 100
    const say = (content: string, more = {}) =>
      writer.publish(hall.owner.sign({ content, created_at: created_at++, ...more }))
    await say('poison')
    await say('cat cat tea')
    await say('cat coffee')
    await say('kitten', { kind: 9, tags: [['h', locked]] })
    await say('cat letter', { kind: 4, tags: [['p', member.pubkey]] })
    await say('just tea')
    expect(await search(reader, 'feline')).toEqual([])
    expect(await search(reader, 'coffee')).toEqual(['cat coffee'])

    await hall.owner.act('config.set', { embedding_api_url: service.url })
    await expect.poll(() => search(writer, 'feline')).toEqual(['kitten', 'cat cat tea', 'cat coffee'])
    expect(await search(reader, 'feline', { limit: 1 })).toEqual(['cat cat tea'])
    expect(await search(writer, 'feline', { '#h': [locked] })).toEqual(['kitten'])
    expect(await search(reader, 'feline', { '#h': [locked] })).toEqual([])
    expect(await reader.query({ search: 'feline' })).toEqual([])
    expect(service.texts).not.toContain('cat letter')

    service.isAway = true
    await say('new kitten')
    expect(await search(reader, 'coffee')).toEqual(['cat coffee'])
    service.isAway = false
    await expect.poll(() => search(reader, 'feline', { limit: 1 })).toEqual(['new kitten'])

    await hall.restart()
    ;[writer, reader] = [await hall.owner.connect(), await member.connect()]
    await expect.poll(() => search(reader, 'drink', { limit: 2 })).toEqual(['just tea', 'cat coffee'])
    expect(service.texts.filter(text => text === 'just tea')).toHaveLength(1)
  })
})
