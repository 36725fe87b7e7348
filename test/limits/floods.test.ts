import { expect, test } from 'vitest'
import type { NostrEvent } from '../../src/nostr/types.ts'
import type { Served } from '../faults/support.ts'
import { createKey } from '../support/keys.ts'
import { expectService, FROM_AFAR, megabytesOf, MOST_MEGABYTES, serveCapped, socketFromAfar } from './support.ts'

const FRAMES = 2000
const REQUESTS = 400

const forged = (event: NostrEvent): NostrEvent => ({ ...event, sig: createKey().sign().sig })

/** Gives the distinct answers, as `true` or the prefix of a refusal. */
async function floodSocket(server: Served, verb: string, make: (challenge: string) => NostrEvent): Promise<unknown[]> {
  const socket = await socketFromAfar(server)
  const event = make(socket.challenge)
  for (let sent = 0; sent < FRAMES; sent++) socket.send(verb, event)
  const answers = new Set()
  for (let heard = 0; heard < FRAMES; heard++) {
    const [, , ok, reason] = await socket.take(([type]) => type === 'OK')
    answers.add(ok || reason.split(':')[0])
  }
  return [...answers]
}

/** Gives the distinct statuses. */
async function floodHttp({ httpUrl }: Served, path: string, body?: object): Promise<number[]> {
  const statuses = new Set<number>()
  const lane = async () => {
    for (let sent = 0; sent < REQUESTS / 10; sent++) {
      const response = await fetch(httpUrl + path, { method: 'POST', headers: FROM_AFAR, body: JSON.stringify(body) })
      await response.arrayBuffer()
      statuses.add(response.status)
    }
  }
  await Promise.all(Array.from({ length: 10 }, lane))
  return [...statuses].sort()
}

async function whileServing<T>(server: Served, flood: Promise<T>): Promise<T> {
  return (await Promise.all([flood, expectService(server)]))[0]
}

test('floods of AUTH, challenges and forged signatures leave a member served', async ({ annotate }) => {
  const server = await serveCapped()
  const { owner, wsUrl } = server
  // Low enough for the floods to run into, and for the member to stay under.
  await owner.act('config.set', { requests_per_minute_per_ip: 100 })
  const authOf = (challenge: string) =>
    createKey().sign({
      kind: 22242,
      tags: [
        ['relay', wsUrl],
        ['challenge', challenge],
      ],
    })

  expect(await whileServing(server, floodSocket(server, 'AUTH', authOf))).toEqual([true])
  expect(
    await whileServing(
      server,
      floodSocket(server, 'AUTH', text => forged(authOf(text))),
    ),
  ).toEqual(['invalid'])
  // More than the key's own allowance, which a forger must not be able to spend.
  expect(
    await whileServing(
      server,
      floodSocket(server, 'EVENT', () => forged(owner.sign())),
    ),
  ).toEqual(['invalid'])
  const signIn = { challengeId: 'none', signedEvent: forged(owner.sign({ kind: 27235 })) }
  const [challenges, signIns] = await whileServing(
    server,
    Promise.all([floodHttp(server, '/api/auth/challenge'), floodHttp(server, '/api/auth/verify', signIn)]),
  )
  expect(challenges).toEqual([200, 429])
  expect(signIns).toEqual([401, 429])

  await expectService(server)
  await annotate(`${megabytesOf(server)} MB`)
  expect(megabytesOf(server)).toBeLessThan(MOST_MEGABYTES)
})

test('input past a limit of size, depth or count gets a refusal that names it', async () => {
  const server = await serveCapped()
  const { owner } = server
  const socket = await owner.connect()
  const nested = (levels: number) => '['.repeat(levels) + ']'.repeat(levels)
  const reasonFor = async (template: object) => (await socket.publish(owner.sign(template))).reason
  const post = (body: string, headers = {}) =>
    owner.http('POST', '/api/admin/roles', body, { 'content-type': 'application/json', ...headers })

  expect(await reasonFor({ content: 'x'.repeat(100_001) })).toContain('limit of 100000')
  expect(await reasonFor({ tags: Array(5001).fill(['t']) })).toContain('limit is 5000')
  expect(await reasonFor({ tags: [['bulk', 'x'.repeat(600_000)]] })).toContain('limit is 524288')
  expect((await socket.request(...Array(51).fill({}))).closed).toContain('50')
  expect((await socket.request({ search: 'x'.repeat(1001) })).closed).toContain('1000')
  socket.ws.send(`["REQ","deep",{"ids":${nested(200_000)}}]`)
  expect(await socket.take(([, id]) => id === 'deep')).toEqual(['CLOSED', 'deep', expect.stringMatching(/^invalid/)])

  expect(await post(`{"name":${nested(200_000)}}`)).toMatchObject({
    status: 400,
    body: { error: expect.stringContaining('64 levels') },
  })
  expect(await post(JSON.stringify({ name: 'x'.repeat(1024 * 1024) }))).toMatchObject({ status: 413 })
  expect(await post('{}', { padding: 'x'.repeat(20_000) })).toMatchObject({ status: 431 })

  socket.ws.send(Buffer.alloc(20_000_000, ' '), { binary: false })
  await socket.closed
  await expectService(server)
  expect(megabytesOf(server)).toBeLessThan(MOST_MEGABYTES)
})
