import { once } from 'node:events'
import { existsSync, readFileSync, statSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { npubEncode, nsecEncode } from 'nostr-tools/nip19'
import { getPublicKey } from 'nostr-tools/pure'
import { expect, onTestFinished, test } from 'vitest'
import WebSocket from 'ws'
import { parseSecretKey } from '../../src/nostr/keys.ts'
import { runCli, serveProcess, spawnCli, tempDir, whenServing } from '../support/process.ts'
import { author, connect, exported, fileWith, idsOf, newKey, note } from './fixtures.ts'

async function holdPort() {
  const holder = createServer().listen(0, '127.0.0.1')
  await once(holder, 'listening')
  onTestFinished(() => void holder.close())
  return { port: (holder.address() as AddressInfo).port, release: () => once(holder.close(), 'close') }
}

test('the banner names the address, the keys, the data, the verifier and the next step', async () => {
  const data = join(tempDir(), 'data')
  const relayKey = newKey()
  const keyFile = fileWith(Buffer.from(`\ufeff${nsecEncode(relayKey.secret)}\r\n`, 'utf16le'))
  const server = await serveProcess(['--data', data, '-a', npubEncode(author.pubkey)], {
    env: { GUILDHALL_RELAY_KEY_FILE: keyFile },
  })
  const health = await fetch(`${server.httpUrl}/health`)
  expect(health.status).toBe(200)

  const { code, stdout, stderr } = await server.stop('SIGINT')
  expect(code).toBe(0)
  for (const part of [server.wsUrl, npubEncode(author.pubkey), relayKey.pubkey, data, 'members only', 'Next:']) {
    expect(stdout).toContain(part)
  }
  expect(stdout).toMatch(/Verifier +native/)
  expect(stdout + stderr).not.toContain(Buffer.from(relayKey.secret).toString('hex'))
  expect(statSync(data).mode & 0o777).toBe(0o700)
  expect(existsSync(join(data, 'owner.nsec'))).toBe(false)
})

test("with no terminal, the first start puts the owner's key in a private file, once", async () => {
  const data = tempDir()
  const path = join(data, 'owner.nsec')
  const first = await (await serveProcess(['--data', data])).stop()
  const owner = getPublicKey(parseSecretKey(readFileSync(path, 'utf8'))!)
  expect(statSync(path).mode & 0o777).toBe(0o600)
  expect(first.stdout).toContain(path)
  expect(first.stdout).toContain(owner)
  expect(first.stdout + first.stderr).not.toContain('nsec1')

  const second = await (await serveProcess(['--data', data])).stop()
  expect(second.stdout).toContain(owner)
  expect(second.stdout).not.toContain('secret key')
})

test('a port is remembered, and a flag beats the variable', async () => {
  const data = tempDir()
  const { port, release } = await holdPort()
  await release()
  const first = await serveProcess(['--data', data, '--port', String(port)], { env: { PORT: '0' } })
  expect(first.port).toBe(port)
  await first.stop()
  expect((await whenServing(spawnCli(['serve', '--data', data]))).port).toBe(port)
})

test('a taken port gives way to the next free one, unless it is strict', async () => {
  const { port } = await holdPort()
  const strict = await runCli(['serve', '--port', String(port), '--strict-port'])
  expect(strict.code).toBe(1)
  expect(strict.stderr).toMatch(new RegExp(`^error: .*${port}`, 'm'))

  const server = await serveProcess(['--port', String(port)])
  expect(server.port).toBeGreaterThan(port)
  expect(server.output.stdout).toContain(`Port ${port} is taken`)
})

test('a second server on one data folder is refused, but a killed one leaves no lock', async () => {
  const data = tempDir()
  const first = await serveProcess(['--data', data])
  const second = await runCli(['serve', '--data', data, '--port', '0'])
  expect(second.code).toBe(1)
  expect(second.stderr).toContain(data)
  expect((await fetch(`${first.httpUrl}/health`)).status).toBe(200)

  await first.stop('SIGKILL')
  await serveProcess(['--data', data])
})

test.each([
  ['SIGTERM', 0],
  ['SIGKILL', null],
] as const)('%s under load loses no acknowledged event', async (signal, exitCode) => {
  const data = tempDir()
  const events = Array.from({ length: 400 }, (_, index) => note(`note ${index}`))
  const server = await serveProcess(['--data', data, '--open'])
  const socket = new WebSocket(server.wsUrl).on('error', () => undefined)
  await once(socket, 'open')

  const acknowledged: string[] = []
  const sendNext = () => events.length > 0 && socket.send(JSON.stringify(['EVENT', events.pop()]))
  socket.on('message', (frame: Buffer) => {
    const [type, id, isStored] = JSON.parse(frame.toString())
    if (type !== 'OK' || !isStored) return
    if (acknowledged.push(id) === 100) server.child.kill(signal)
    sendNext()
  })
  for (let inFlight = 0; inFlight < 50; inFlight++) sendNext()
  await new Promise(resolve => socket.on('close', resolve))

  expect((await server.finished).code).toBe(exitCode)
  expect(acknowledged.length).toBeGreaterThanOrEqual(100)
  expect(idsOf(await exported(data))).toEqual(expect.arrayContaining(acknowledged))
})

test('owner add reaches a running server', async () => {
  const data = tempDir()
  const relay = await connect((await serveProcess(['--data', data])).wsUrl)
  const event = note('back in')
  await expect(relay.publish(event)).rejects.toThrow(/^(auth-required|restricted)/)

  expect(await runCli(['owner', 'add', npubEncode(author.pubkey), '--data', data])).toMatchObject({ code: 0 })
  await expect.poll(() => relay.publish(event)).toBeTypeOf('string')
})
