import Database from 'better-sqlite3'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createLogger } from '../../src/runtime/logger.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { Socket } from '../support/socket.ts'
import { ACCEPTED, describeRelay, sharedHall } from './support.ts'

const env = { GUILDHALL_METRICS_TOKEN: 'token-for-tests' }
const hall = sharedHall({ publicUrl: 'wss://c.example/relay', env })

describe('NIP-11', () => {
  it.each(['/', '/relay', '/relay/'])('is served at %s, where the socket is, to another origin', async path => {
    const origin = 'https://client.example'
    const response = await fetch(hall.url + path, { headers: { origin, accept: 'application/nostr+json, */*' } })
    expect(response.headers.get('content-type')).toBe('application/nostr+json')
    expect(response.headers.get('access-control-allow-origin')).toBe('*')
    expect(await response.json()).toMatchObject({
      self: hall.relayPubkey,
      pubkey: hall.relayPubkey,
      supported_nips: expect.arrayContaining([1, 9, 11, 13, 40, 42, 45, 50, 62, 67, 70, 77, 86]),
      limitation: { auth_required: true, restricted_writes: true },
    })
    const headers = { origin, 'access-control-request-method': 'GET' }
    const preflight = await fetch(hall.url + path, { method: 'OPTIONS', headers })
    expect([preflight.status, preflight.headers.get('access-control-allow-origin')]).toEqual([204, '*'])
    expect((await Socket.open(hall.wsUrl + path)).challenge).not.toBe('')
  })

  it('names a person as the contact once a setting does', async () => {
    await hall.owner.act('config.set', { relay_contact_pubkey: hall.owner.pubkey })
    expect(await describeRelay(hall.url)).toMatchObject({ self: hall.relayPubkey, pubkey: hall.owner.pubkey })
  })
})

it('has no socket at other paths', async () => {
  await expect(Socket.open(`${hall.wsUrl}/elsewhere`)).rejects.toThrow('404')
})

it('names the verifier and the storage in /health', async () => {
  const response = await fetch(`${hall.url}/health`)
  expect(response.status).toBe(200)
  const verifier = expect.stringMatching(/^(native|wasm)$/)
  expect(await response.json()).toMatchObject({ status: 'ok', database: 'up', storage: 'sqlite', verifier })
})

it('counts traffic in /metrics, for owners and the holder of the token', async () => {
  const socket = await hall.owner.connect()
  await socket.subscribe('live', { kinds: [1] })
  for (const key of [hall.owner, createKey()]) await socket.publish(key.sign())
  const read = (token: string) => fetch(`${hall.url}/metrics`, { headers: { authorization: `Bearer ${token}` } })
  const lines = (await (await read(env.GUILDHALL_METRICS_TOKEN)).text()).split('\n')
  for (const name of ['subscriptions', 'events_accepted_total', 'events_refused_total', 'deliveries_total']) {
    expect(lines).toContain(`guildhall_${name} 1`)
  }
  expect((await hall.owner.http('GET', '/metrics')).status).toBe(200)
  expect((await hall.stranger().http('GET', '/metrics')).status).toBe(403)
  expect((await read('wrong')).status).toBe(401)
})

it('keeps each acknowledged event over a restart, and closes sockets without CLOSED', async () => {
  const own = await startHall({ open: true })
  const [socket, key] = [await own.connect(), createKey()]
  await socket.subscribe('idle', { kinds: [7] })
  for (let n = 0; n < 200; n++) socket.send('EVENT', key.sign({ content: String(n) }))
  await expect.poll(() => socket.frames.length, { interval: 1 }).toBeGreaterThan(0)
  await own.restart()
  expect(await socket.closed).toBe(1001)
  expect(socket.frames.filter(([type, , ok]) => type !== 'OK' || !ok)).toEqual([])
  expect(await (await own.connect()).count({ kinds: [1] })).toBe(socket.frames.length)
})

it('answers error while the database refuses writes, and recovers', async () => {
  const own = await startHall({ open: true, logger: createLogger('silent') })
  const { dataDir } = own.database
  const file = readdirSync(dataDir)
    .find(name => name.endsWith('-wal'))!
    .replace(/-wal$/, '')
  const database = new Database(join(dataDir, file), { timeout: 0 })
  // The server runs in this thread, so a blocking wait for its lock would never end.
  const change = (sql: string) => expect.poll(() => database.exec(sql).open).toBe(true)
  const [socket, event] = [await own.connect(), createKey().sign()]
  await change("create trigger broken before insert on events begin select raise(abort, 'disk full'); end")
  expect(await socket.publish(event)).toEqual({ ok: false, reason: expect.stringMatching(/^error: /) })
  await change('drop trigger broken')
  database.close()
  expect(await socket.publish(event)).toEqual(ACCEPTED)
})
