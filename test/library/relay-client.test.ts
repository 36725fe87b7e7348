import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { RelayClient, type RelayClientOptions } from '../../src/nostr/relay/client.ts'
import { startHall } from '../support/hall.ts'

function clientOf(url: string, options?: RelayClientOptions) {
  const client = new RelayClient(url, options)
  onTestFinished(() => client.close())
  return client
}

test('it answers AUTH when refused, and subscribes again after the relay restarts', async () => {
  const hall = await startHall()
  const client = clientOf(hall.wsUrl, { signer: hall.owner, reconnectMs: 20 })
  const seen = new Set<string>()
  client.subscribe([{ kinds: [1] }], { onEvent: event => seen.add(event.content) })
  await client.publish(hall.owner.sign({ content: 'before', tags: [['-']] }))
  await expect.poll(() => [...seen]).toEqual(['before'])

  await hall.restart()
  await (await hall.owner.connect()).publish(hall.owner.sign({ content: 'after' }))
  await expect.poll(() => [...seen]).toEqual(['before', 'after'])
  expect(await client.query([{ kinds: [1] }])).toHaveLength(2)

  const eager = clientOf(hall.wsUrl, { signer: hall.owner, eagerAuth: true })
  expect(await eager.query([{ kinds: [1] }])).toHaveLength(2)

  const stranger = clientOf(hall.wsUrl, { signer: hall.stranger() })
  await expect(stranger.query([{ kinds: [1] }])).rejects.toMatchObject({ failure: 'refused', message: /^restricted/ })
})

test('a peer that accepts TCP and never upgrades fails the call alone', async () => {
  const peer = createServer(socket => socket.on('error', () => undefined).resume()).listen(0, '127.0.0.1')
  await once(peer, 'listening')
  onTestFinished(() => void peer.close())
  const client = clientOf(`ws://127.0.0.1:${(peer.address() as AddressInfo).port}`, { timeoutMs: 50 })
  await expect(client.query([{}])).rejects.toMatchObject({ failure: 'unreachable' })
  expect(client.isConnected).toBe(false)
})
