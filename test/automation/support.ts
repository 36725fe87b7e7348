import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { pino } from 'pino'
import { onTestFinished } from 'vitest'
import { nip98Header } from '../../src/nostr/api/request.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { createKey } from '../support/keys.ts'
import type { Person } from '../support/person.ts'

export const uniqueName = () => `n${createKey().pubkey.slice(0, 10)}`

export function makeBot(maker: Person): Promise<{ name: string; pubkey: string; npub: string }> {
  return maker.act('identities.create', { name: uniqueName() })
}

export async function makeChannel(admin: Person, options: object = {}): Promise<string> {
  return (await admin.act('channels.create', { name: uniqueName(), ...options })).id
}

export function keptLog() {
  const lines: string[] = []
  const logger = pino({ level: 'trace' }, { write: line => void lines.push(line) })
  return { logger, text: () => lines.join('') }
}

/** An HTTP server on loopback, closed when the test ends. Gives its URL. */
export async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => {
    server.close()
    server.closeAllConnections()
  })
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

/** Reads a stream of server-sent events into memory. */
export async function readStream(url: string, reader: Person, sessionId: string, lastId?: string) {
  const target = `${url}/stream/events/${sessionId}`
  const headers = {
    authorization: await nip98Header(reader, 'GET', target),
    ...(lastId && { 'last-event-id': lastId }),
  }
  const leaving = new AbortController()
  const response = await fetch(target, { headers, signal: leaving.signal })
  onTestFinished(() => leaving.abort())
  let text = ''
  const ended = (async () => {
    for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) text += chunk
  })().catch(() => undefined)
  const field = (name: string) => [...text.matchAll(new RegExp(`^${name}: ([^\\n]*)\\n`, 'gm'))].map(match => match[1]!)
  return {
    response,
    ended,
    text: () => text,
    contents: () => field('data').map(json => (JSON.parse(json) as NostrEvent).content),
    lastId: () => field('id').at(-1),
    close: () => leaving.abort(),
  }
}
