import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { RelayClient } from '../../nostr/relay/client.ts'
import { download } from './download.ts'
import { checkUrl, isPublicAddress } from './guard.ts'
import { guardedSockets } from './socket.ts'

const GUARDED = { allow_private_network: false }
const LIFTED = { allow_private_network: true }
const LIMITS = { largestBytes: 1000, timeoutMs: 30_000 }

async function mock(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1')
  const seen = { connections: 0 }
  server.on('connection', () => seen.connections++)
  await once(server, 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return { port: (server.address() as AddressInfo).port, seen }
}

test('only addresses of the public internet are public', () => {
  const inside =
    '127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 224.0.0.1 :: ::1 fd00::1 fe80::1'
  const embedded = '::ffff:10.0.0.1 ::a00:1 64:ff9b::a00:1 2002:a00:1::'
  expect(`${inside} ${embedded} nonsense`.split(' ').filter(isPublicAddress)).toEqual([])
  expect(['93.184.216.34', '2606:2800:220:1::1', '::ffff:93.184.216.34'].every(isPublicAddress)).toBe(true)
})

test.each(['http://2130706433/', 'http://0x7f.1/', 'http://[::ffff:127.0.0.1]/'])('%s is seen to be private', url => {
  expect(() => checkUrl(url, ['http'], GUARDED)).toThrow(/private address/)
  expect(checkUrl(url, ['http'], LIFTED)).toBeInstanceOf(URL)
})

test('a loopback server is not dialled, by address or by name, until the guard is lifted', async () => {
  const { port, seen } = await mock((_request, response) => response.end('hello'))
  for (const host of ['127.0.0.1', 'localhost']) {
    await expect(download(`http://${host}:${port}`, { ...LIMITS, reach: GUARDED })).rejects.toThrow(/private address/)
    const client = new RelayClient(`ws://${host}:${port}`, { openSocket: guardedSockets(() => GUARDED) })
    await expect(client.connect()).rejects.toThrow(/private address/)
  }
  expect(seen.connections).toBe(0)
  expect(String((await download(`http://127.0.0.1:${port}`, { ...LIMITS, reach: LIFTED })).body)).toBe('hello')
})

test('a download is bounded in size, time and redirects', async () => {
  const { port } = await mock(({ url }, response) => {
    if (url === '/packed') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(5000)))
    if (url === '/loop') response.writeHead(302, { location: '/loop' }).end()
    if (url === '/file') response.writeHead(302, { location: 'file:///notes.txt' }).end()
  })
  const get = (path: string, changes = {}) =>
    download(`http://127.0.0.1:${port}${path}`, { ...LIMITS, reach: LIFTED, ...changes })
  await expect(get('/packed')).rejects.toThrow(/limit of 1000 bytes/)
  await expect(get('/loop')).rejects.toThrow(/redirects more than/)
  await expect(get('/file')).rejects.toThrow(/must start with/)
  await expect(get('/silent', { timeoutMs: 50 })).rejects.toThrow(/within 50 ms/)
})
