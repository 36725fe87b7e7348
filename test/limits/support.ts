import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { expect, onTestFinished } from 'vitest'
import { serveUnder, type Served } from '../faults/support.ts'
import { Socket } from '../support/socket.ts'
import { freshDatabase } from '../support/storage.ts'

export const MOST_MEGABYTES = 400

/** The test is its own proxy, so that a flood and a member count as different addresses. */
export const FROM_AFAR = { 'x-forwarded-for': '203.0.113.9' }

/** A server with its default limits and a small heap. */
export async function serveCapped(): Promise<Served> {
  return serveUnder(await freshDatabase('sqlite'), {
    nodeFlags: ['--max-old-space-size=160'],
    env: { GUILDHALL_RATE_LIMITS_ENABLED: 'true', GUILDHALL_TRUSTED_PROXIES: '127.0.0.1' },
  })
}

export async function socketFromAfar({ wsUrl }: Served): Promise<Socket> {
  // A mask of zeros spares the test a pass over each large frame.
  const socket = await Socket.open(wsUrl, { headers: FROM_AFAR, generateMask: mask => void mask.fill(0) })
  onTestFinished(() => socket.close())
  return socket
}

/** Sends what it is given and then nothing. `closed` gives the answer, once the server hangs up. */
export async function stalledPeer(
  { port }: Pick<Served, 'port'>,
  ...parts: (string | Buffer)[]
): Promise<{ closed: Promise<string> }> {
  const tcp = connect(port, '127.0.0.1').on('error', () => undefined)
  onTestFinished(() => void tcp.destroy())
  let answer = ''
  tcp.setEncoding('utf8').on('data', text => (answer += String(text)))
  const closed = new Promise<string>(resolve => tcp.on('close', () => resolve(answer)))
  await once(tcp, 'connect')
  await Promise.all(parts.map(part => new Promise(resolve => tcp.write(part, resolve))))
  return { closed }
}

let serial = 0

/** A member signs in, writes, hears it live, reads it back and calls the API. */
export async function expectService({ owner }: Served, template: object = {}): Promise<void> {
  const socket = await owner.connect()
  const event = owner.sign({ ...template, content: `still here ${++serial}` })
  await socket.subscribe('live', { ids: [event.id] })
  expect(await socket.publish(event)).toMatchObject({ ok: true })
  expect(await socket.next('live')).toEqual(event)
  expect(await socket.query({ ids: [event.id] })).toEqual([event])
  expect(await owner.act('auth.me')).toMatchObject({ role: 'owner' })
  socket.close()
}

/** The most resident memory so far on Linux, and the present amount elsewhere. */
export function megabytesOf({ child: { pid } }: Served): number {
  const status = `/proc/${pid}/status`
  const kibibytes = existsSync(status)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]
    : execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })
  return Math.round((Number(kibibytes) * 1024) / 1e6)
}
