import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { onTestFinished } from 'vitest'
import { WebSocketServer, type WebSocket } from 'ws'
import type { Frame } from '../support/socket.ts'

export async function upstreamState(url: string) {
  return (await (await fetch(`${url}/health`)).json()).upstream
}

export interface Exchange {
  frame: Frame
  reply: (...frame: unknown[]) => void
  socket: WebSocket
}

/** A relay that records what it is sent. Where `answer` does not give true, it says OK or EOSE. */
export async function startScriptedRelay(limitation: object = {}) {
  const http = createServer((_request, response) => response.end(JSON.stringify({ limitation })))
  const server = new WebSocketServer({ server: http })
  const relay = {
    url: '',
    server,
    frames: [] as Frame[],
    answer: (_exchange: Exchange): unknown => false,
    /** Sends a text to the gateway's subscription to new events. */
    push: (_eventJson: string): void => undefined,
  }
  server.on('connection', socket => {
    const reply = (...frame: unknown[]) => socket.send(JSON.stringify(frame))
    socket.on('message', (data: Buffer) => {
      const frame: Frame = JSON.parse(data.toString())
      relay.frames.push(frame)
      if (isFeed(frame)) relay.push = json => socket.send(`["EVENT",${JSON.stringify(frame[1])},${json}]`)
      if (relay.answer({ frame, reply, socket }) === true) return
      if (frame[0] === 'REQ') reply('EOSE', frame[1])
      if (frame[0] === 'EVENT' || frame[0] === 'AUTH') reply('OK', frame[1].id, true, '')
    })
  })
  await once(http.listen(0, '127.0.0.1'), 'listening')
  relay.url = `ws://127.0.0.1:${(http.address() as AddressInfo).port}`
  onTestFinished(() => {
    for (const socket of server.clients) socket.terminate()
    http.close()
  })
  return relay
}

export const isFeed = ([type, , filter]: Frame) => type === 'REQ' && JSON.stringify(filter) === '{"limit":1}'
