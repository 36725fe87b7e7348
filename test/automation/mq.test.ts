import { decrypt, encrypt } from 'nostr-tools/nip04'
import { getPow } from 'nostr-tools/nip13'
import { describe, expect, onTestFinished, test } from 'vitest'
import { receive, send } from '../../src/nostr/index.ts'
import { unixNow } from '../../src/nostr/time.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { startHall, type Hall, type HallOptions } from '../support/hall.ts'
import { createKey, type Key } from '../support/keys.ts'
import { ENGINES } from '../support/storage.ts'
import { keptLog, uniqueName } from './support.ts'

/** A server whose identity `desk` listens, and a client made from nostr-tools alone. */
async function startDesk({ env, ...options }: HallOptions = {}, via?: Hall) {
  const desk = createKey()
  const log = keptLog()
  const fullEnv = { NOSTR_MQ_CALL: desk.npub, ...(via && { NOSTRMQ_RELAYS: via.wsUrl }), ...env }
  const hall = await startHall({ ...options, logger: log.logger, env: fullEnv })
  await hall.owner.act('identities.import', { name: 'desk', nsec: desk.nsec })
  const relay = via ?? hall

  const seal = (
    from: Key,
    payload: unknown,
    { d = uniqueName(), response = from.pubkey, created_at = unixNow() } = {},
  ) =>
    from.sign({
      kind: 30072,
      created_at,
      tags: [
        ['p', desk.pubkey],
        ['d', d],
      ],
      content: encrypt(from.secret, desk.pubkey, JSON.stringify({ target: desk.pubkey, response, payload })),
    })
  const publish = async (event: NostrEvent) =>
    expect(await (await relay.owner.connect()).publish(event)).toMatchObject({ ok: true })
  const replyEvent = async ({ id }: NostrEvent) => {
    const socket = await relay.owner.connect()
    const { events } = await socket.subscribe('reply', { kinds: [30072], authors: [desk.pubkey], '#e': [id] })
    return events[0] ?? socket.next('reply')
  }
  const replyTo = async (request: NostrEvent, reader: Key = hall.owner) =>
    JSON.parse(decrypt(reader.secret, desk.pubkey, (await replyEvent(request)).content)).payload
  const call = async (from: Key, payload: unknown, more?: Parameters<typeof seal>[2]) => {
    const request = seal(from, payload, more)
    await publish(request)
    return replyTo(request, from)
  }
  const makeChannel = (name: string) => ({ action: 'channels.create', data: { name } })
  const runsOf = async (name: string) =>
    JSON.stringify(await hall.owner.act('channels.list')).split(`"name":"${name}"`).length - 1
  return { hall, desk, log, env: fullEnv, seal, publish, replyEvent, replyTo, call, makeChannel, runsOf }
}

describe.each(ENGINES)('NostrMQ on %s', engine => {
  test('a call that is delivered twice, with a restart between, runs once', async () => {
    const { hall, log, seal, publish, replyTo, call, makeChannel, runsOf } = await startDesk({ engine })
    const request = seal(hall.owner, makeChannel('once'), { d: 'job-1', created_at: unixNow() - 5 })
    await publish(request)
    expect(await replyTo(request)).toMatchObject({ success: true, action: 'channels.create', requestId: request.id })
    expect(log.text()).toContain('window of 24 hours; duplicates are skipped')

    await hall.restart()
    await expect.poll(log.text).toContain(`"id":"${request.id}","msg":"NostrMQ skips a duplicate`)
    await publish(seal(hall.owner, makeChannel('once'), { d: 'job-1' }))
    await call(hall.owner, makeChannel('after'))
    expect([await runsOf('once'), await runsOf('after')]).toEqual([1, 1])
  })

  test('a call that failed for a passing cause runs when it comes again', async () => {
    const { hall, desk, call } = await startDesk({ engine, set: { pow_max_difficulty: 48 } })
    const note = { npub: desk.npub, content: 'at last' }
    const tooHard = { action: '/post/note', data: { ...note, powBits: 48, timeoutMs: 1 } }
    const failed = await call(hall.owner, tooHard, { d: 'job', created_at: unixNow() - 5 })
    expect(failed).toMatchObject({ success: false, error: { code: 'error', retryable: true } })
    const retried = await call(hall.owner, { action: '/post/note', data: note }, { d: 'job' })
    expect(retried).toMatchObject({
      success: true,
      action: '/post/note',
      data: { latestEvents: [{ content: 'at last' }] },
    })
  })

  test.runIf(engine === 'postgres')('of two nodes, one runs a call', async () => {
    const { hall, env, log, call, makeChannel, runsOf } = await startDesk({ engine })
    await startHall({ databaseUrl: hall.database.databaseUrl, env, logger: log.logger })
    await call(hall.owner, makeChannel('shared'))
    await expect.poll(log.text).toContain('skips a duplicate')
    expect(await runsOf('shared')).toBe(1)
  })
})

test("calls have the sender's rights, and bad ones get a clear error and harm nothing", async () => {
  const { hall, desk, seal, publish, replyTo, replyEvent, call, makeChannel, runsOf } = await startDesk({
    env: { NOSTRMQ_POW_DIFFICULTY: '6' },
  })
  const member = await hall.member()
  const errorOf = async (payload: unknown) => (await call(member, payload)).error
  const invalid = (text: string) => ({ code: 'ValidationError', message: expect.stringContaining(text) })
  expect(await errorOf(makeChannel('no'))).toMatchObject({ code: 'restricted', retryable: false })
  expect(await errorOf({ action: '/post/note', data: { npub: desk.npub, content: 'x' } })).toMatchObject({
    code: 'restricted',
  })
  expect(await errorOf({ action: '/post/note', data: { npub: desk.npub } })).toMatchObject(invalid('content'))
  expect(await errorOf({ action: '/nothing' })).toMatchObject(invalid('no action'))
  expect(await errorOf({ action: '/api/admin/feeds' })).toMatchObject(invalid('feeds.add and feeds.list'))
  expect(await errorOf('hello')).toMatchObject(invalid('{action, data}'))

  const garbled = member.sign({ kind: 30072, content: 'not NIP-04', tags: seal(member, {}).tags })
  await publish(garbled)
  expect((await replyTo(garbled, member)).error).toMatchObject(invalid('cannot be decrypted'))

  const clerk = createKey()
  const request = seal(hall.owner, makeChannel('yes'), { response: clerk.pubkey })
  await publish(request)
  expect(await replyTo(request, clerk)).toMatchObject({ success: true, data: { name: 'yes' } })
  expect(getPow((await replyEvent(request)).id)).toBeGreaterThanOrEqual(6)
  expect([await runsOf('no'), await runsOf('yes')]).toEqual([0, 1])
})

test('calls that wait on another relay all run, past its cap and a future-dated one, but not past the window', async () => {
  const via = await startHall({ open: true, set: { max_limit: 2, max_future_seconds: 999_999 } })
  const { hall, env, seal, publish, replyTo, call, makeChannel, runsOf } = await startDesk({}, via)
  await call(hall.owner, makeChannel('ahead'), { created_at: unixNow() + 500_000 })
  await hall.restart({ env: {} })
  await publish(seal(hall.owner, makeChannel('stale'), { created_at: unixNow() - 25 * 3600 }))
  const waiting = [50, 40, 30, 20].map(age => seal(hall.owner, makeChannel('queued'), { created_at: unixNow() - age }))
  for (const request of waiting) await publish(request)
  await hall.restart({ env })
  for (const request of waiting) await replyTo(request)
  expect([await runsOf('ahead'), await runsOf('queued'), await runsOf('stale')]).toEqual([1, 4, 0])
})

test('with duplicates allowed, a restart runs a call again', async () => {
  const { hall, log, call, makeChannel, runsOf } = await startDesk({ env: { NOSTRMQ_ENABLE_DEDUP: 'false' } })
  await call(hall.owner, makeChannel('again'))
  await hall.restart()
  await expect.poll(() => runsOf('again')).toBe(2)
  expect(log.text()).toContain('duplicates are run again')
})

test.each([
  ['NOSTR_MQ_CALL', 'nobody'],
  ['NOSTRMQ_SINCE_HOURS', 'a day'],
  ['NOSTRMQ_RELAYS', 'not-a-url'],
  ['NOSTRMQ_POW_DIFFICULTY', '99'],
])('%s=%s turns it off with a warning, and HTTP goes on', async (name, value) => {
  const { hall, log } = await startDesk({ env: { [name]: value } })
  expect(log.text()).toContain(`NostrMQ is off: ${name.toLowerCase()}`)
  expect(log.text()).not.toContain('NostrMQ listens')
  expect((await fetch(`${hall.url}/health`)).status).toBe(200)
})

test("the library's send and receive make a call and get its reply", async () => {
  const { hall, desk } = await startDesk()
  const options = { privkey: hall.owner.nsec, relays: [hall.wsUrl] }
  const got: unknown[] = []
  const receiver = receive({ ...options, onMessage: (payload, sender) => got.push({ payload, sender }) })
  onTestFinished(() => receiver.close())
  const call = { target: desk.npub, payload: { action: '/id/getKeys' } }
  const requestId = await send({ ...options, ...call, pow: 4 })
  expect(getPow(requestId)).toBeGreaterThanOrEqual(4)
  await expect
    .poll(() => got)
    .toMatchObject([{ sender: desk.pubkey, payload: { requestId, data: [{ name: 'desk' }] } }])
  await expect(send({ ...options, ...call, privkey: createKey().secret })).rejects.toThrow(
    /no relay took.*only members/,
  )
  await expect(send({ ...options, ...call, target: 'x' })).rejects.toThrow('target must be a public key')
})
