import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getToken } from 'nostr-tools/nip98'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { nip98Header } from '../../src/nostr/api/request.ts'
import { createClient } from '../../src/nostr/index.ts'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { replyOf } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'

const tokenOf = (event: object) => `Nostr ${btoa(JSON.stringify(event))}`

describe.each(ENGINES)('signing in on %s', engine => {
  let hall: Hall
  beforeAll(async () => void (hall = await openHall({ engine })))
  afterAll(() => hall.close())

  const call = async (method: string, path: string, headers = {}, body?: object) =>
    replyOf(await fetch(hall.url + path, { method, headers, body: body && JSON.stringify(body) }))
  const challenge = async () => (await call('POST', '/api/auth/challenge')).body
  const verify = (challengeId: string, signedEvent: object, headers = {}) =>
    call('POST', '/api/auth/verify', headers, { challengeId, signedEvent })
  const signIn = async (headers = {}) => {
    const { challengeId, challenge: content } = await challenge()
    return verify(challengeId, hall.owner.sign({ kind: 27235, content }), headers)
  }
  const alerts = async (type: string) => (await hall.owner.act('security.list', { type })).alerts

  test('a session works by cookie and as a Bearer token, until logout', async () => {
    const { body, headers } = await signIn()
    expect(headers.get('set-cookie')).toMatch(new RegExp(`^session=${body.token};.*HttpOnly; SameSite=Lax`))
    const cookie = { cookie: `session=${body.token}` }
    const bearer = { authorization: `Bearer ${body.token}` }
    for (const credentials of [cookie, bearer]) {
      expect((await call('GET', '/api/auth/me', credentials)).body).toMatchObject({
        pubkey: hall.owner.pubkey,
        role: 'owner',
      })
    }
    await call('POST', '/api/auth/logout', cookie)
    expect((await call('GET', '/api/auth/me', cookie)).status).toBe(401)
    expect((await call('GET', '/api/auth/me', bearer)).body.error).toMatch(/session has ended/)
  })

  test('a cookie lasts for the session, unless asked to end with the browser', async () => {
    expect((await signIn()).headers.get('set-cookie')).toContain('Max-Age=2592000')
    const { challengeId, challenge: content } = await challenge()
    const body = { challengeId, signedEvent: hall.owner.sign({ kind: 27235, content }), remember: false }
    expect((await call('POST', '/api/auth/verify', {}, body)).headers.get('set-cookie')).toMatch(/^session=[^;]+; Path/)
  })

  test('a challenge names the server, works once, and must be the content', async () => {
    const { challengeId, challenge: content } = await challenge()
    expect(content).toContain(hall.url)
    const signed = hall.owner.sign({ kind: 27235, content })
    expect((await verify(challengeId, signed)).status).toBe(200)
    expect((await verify(challengeId, signed)).body.error).toMatch(/used up/)
    expect((await verify((await challenge()).challengeId, signed)).body.error).toMatch(/content must be the challenge/)
    expect((await verify((await challenge()).challengeId, hall.owner.sign({ content }))).body.error).toMatch(
      /kind 27235/,
    )
  })

  test('a forgery is charged to its address, not to the key that it names', async () => {
    const { challengeId, challenge: content } = await challenge()
    const genuine = hall.owner.sign({ kind: 27235, content })
    expect((await verify(challengeId, { ...genuine, sig: createKey().sign().sig })).status).toBe(401)
    expect(await alerts('invalid_signature')).toMatchObject([{ severity: 'HIGH', actor: '127.0.0.1', count: 1 }])
  })

  test('a page of another origin can neither write with the cookie nor set one', async () => {
    const cookie = `session=${(await signIn()).body.token}`
    const add = (headers: object) =>
      call('POST', '/api/admin/members', { cookie, ...headers }, { pubkey: createKey().pubkey })
    expect((await add({ origin: 'https://elsewhere.example' })).status).toBe(403)
    expect((await add({ origin: 'null' })).status).toBe(403)
    expect((await add({ 'sec-fetch-site': 'same-site' })).status).toBe(403)
    expect((await add({ origin: hall.url })).status).toBe(201)

    const foreign = await signIn({ origin: 'https://elsewhere.example' })
    expect(foreign.headers.get('set-cookie')).toBeNull()
    expect(foreign.headers.get('access-control-allow-credentials')).toBeNull()
  })

  test('a NIP-98 write is bound to its URL, method and body, and works once', async () => {
    const url = `${hall.url}/api/admin/members`
    const body = { pubkey: createKey().pubkey }
    const post = (authorization: string, sent = body) => call('POST', '/api/admin/members', { authorization }, sent)
    const text = JSON.stringify(body)

    expect((await post(await nip98Header(hall.owner, 'POST', `${url}/x`, text))).body.error).toContain(`must be ${url}`)
    expect((await post(await nip98Header(hall.owner, 'PUT', url, text))).body.error).toMatch(/method tag/)
    expect((await post(await nip98Header(hall.owner, 'POST', url))).body.error).toMatch(/payload tag/)
    expect((await post('Nostr %%%')).body.error).toMatch(/base64/)

    const token = await getToken(url, 'post', template => hall.owner.sign(template), true, body)
    expect((await post(token, { pubkey: createKey().pubkey })).body.error).toMatch(/payload tag/)
    const replies = await Promise.all([post(token), post(token), post(token)])
    expect(replies.map(reply => reply.status).sort()).toEqual([201, 401, 401])
    expect((await alerts('replay_attempt'))[0].count).toBeGreaterThanOrEqual(2)
  })

  test('two honest calls with one id both run, and an old token names the clock', async () => {
    const path = `/api/admin/members/${createKey().pubkey}/ban`
    const tags = [
      ['u', hall.url + path],
      ['method', 'POST'],
    ]
    const ban = (created_at: number) =>
      call('POST', path, { authorization: tokenOf(hall.owner.sign({ kind: 27235, tags, created_at })) })
    const now = unixNow()
    expect([(await ban(now)).status, (await ban(now)).status]).toEqual([200, 200])
    expect((await ban(now - 120)).body.error).toMatch(/seconds behind the server's clock/)
  })

  test("the library's client signs in under any loopback name", async () => {
    const url = hall.wsUrl.replace('127.0.0.1', 'localhost')
    const token = await createClient({ url }).signIn(hall.owner)
    const client = createClient({ url, token })
    expect((await client.call('auth.me')).role).toBe('owner')
    await client.signOut()
    await expect(client.call('auth.me')).rejects.toMatchObject({ name: 'ApiError', status: 401 })
  })
})

test('a session token is stored only as its hash', async () => {
  const hall = await startHall()
  const token = await createClient({ url: hall.url }).signIn(hall.owner)
  await hall.restart()
  const stored = readFileSync(join(hall.database.dataDir, 'guildhall.db'), 'latin1')
  expect(stored).toContain(hall.owner.pubkey)
  expect(stored).not.toContain(token)
  expect((await createClient({ url: hall.url, token }).call('auth.me')).pubkey).toBe(hall.owner.pubkey)
})

test('behind a proxy, tokens name the public URL in any of its spellings', async () => {
  const hall = await startHall({ publicUrl: 'wss://c.example/relay' })
  const body = JSON.stringify({ method: 'getinfo', params: [] })
  const post = async (signedFor: string, path: string) => {
    const authorization = await nip98Header(hall.owner, 'POST', signedFor, body)
    return replyOf(await fetch(hall.url + path, { method: 'POST', body, headers: { authorization } }))
  }
  for (const url of [
    'wss://c.example/relay',
    'wss://c.example/relay/',
    'https://c.example/relay',
    'https://C.example:443/relay/',
  ]) {
    for (const path of ['/', '/relay', '/relay/']) expect((await post(url, path)).status).toBe(200)
  }
  expect((await post('https://d.example/relay', '/')).body.error).toContain('https://c.example/relay')
  expect((await post(hall.url, '/')).status).toBe(401)
  await expect(createClient({ url: hall.url }).signIn(hall.owner)).rejects.toThrow(
    /calls itself https:\/\/c.example\/relay/,
  )
})
