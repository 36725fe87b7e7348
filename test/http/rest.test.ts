import { parse } from 'csv-parse/sync'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { routeOf } from '../../src/community/actions/describe.ts'
import { ACTIONS } from '../../src/features/list.ts'
import { pathFieldsOf } from '../../src/nostr/api/spec.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { replyOf } from '../support/person.ts'

let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

const get = async (path: string) => replyOf(await fetch(hall.url + path))

test.each([
  ['a bad key', 'POST', '/api/admin/members', { pubkey: 'abc' }, 400, /^pubkey: must be a public key/],
  ['a missing field', 'POST', '/api/admin/members', {}, 400, /^pubkey: /],
  ['an unknown field', 'POST', '/api/admin/members', { pubkey: '0'.repeat(64), rank: 'owner' }, 400, /"rank"/],
  ['broken JSON', 'POST', '/api/admin/members', '{"pubkey":', 400, /not valid JSON/],
  ['a list for a body', 'POST', '/api/admin/members', [], 400, /JSON object/],
  ['deep nesting', 'PATCH', '/api/admin/config', `{"a":${'['.repeat(5000)}${']'.repeat(5000)}}`, 400, /nests deeper/],
  ['a huge body', 'POST', '/api/admin/members', ' '.repeat(1_100_000), 413, /over the limit/],
  ['text for a number', 'GET', '/api/admin/members?limit=many', undefined, 400, /^limit: /],
  ['a doubtful dry run', 'DELETE', '/api/admin/rules?dryRun=1', undefined, 400, /^dryRun/],
  ['a dry run that a route cannot honour', 'DELETE', `/${'0'.repeat(64)}?dryRun=true`, undefined, 400, /^dryRun/],
  ['CSV of what has none', 'GET', '/api/admin/server?format=csv', undefined, 400, /no CSV form/],
  ['an unknown community', 'GET', '/api/admin/server?serverId=nowhere', undefined, 404, /no community "nowhere"/],
  ['an unknown route', 'GET', '/api/nothing', undefined, 404, /no route/],
])('%s is refused with its cause', async (_name, method, path, body, status, error) => {
  expect(await hall.owner.http(method, path, body)).toMatchObject({
    status,
    body: { error: expect.stringMatching(error), code: expect.any(String) },
  })
})

test('no identity gives 401, and too low a rank 403 with both ranks', async () => {
  expect(await get('/api/admin/members')).toMatchObject({ status: 401, body: { code: 'auth-required' } })
  const { status, body } = await (await hall.member('mod')).attempt('members.list')
  expect([status, body.error]).toEqual([403, 'members.list needs the rank admin, and this key has mod'])
})

test('a dry run reports the change and makes none', async () => {
  const ada = await hall.member()
  const socket = await ada.connect()
  await socket.subscribe('removals', { kinds: [8001] })
  const before = await hall.owner.act('audit.list')

  const rehearsal = await hall.owner.act('members.ban', { pubkey: ada.npub }, { dryRun: 'true' })
  expect(rehearsal).toEqual({ dryRun: true, result: { ok: true }, wouldChange: [`person ${ada.pubkey}`, 'rules'] })
  expect((await ada.act('auth.me')).role).toBe('member')
  expect(await socket.delivered('removals')).toEqual([])
  expect(await hall.owner.act('audit.list')).toEqual(before)
  expect((await ada.attempt('members.ban', { pubkey: hall.owner.pubkey }, { dryRun: 'true' })).status).toBe(403)
})

test('a refused change leaves no part of itself', async () => {
  const refused = await hall.owner.attempt('config.set', { relay_name: 'Half done', max_limit: -1 })
  expect(refused.body.error).toMatch(/^max_limit cannot be -1/)
  expect((await hall.owner.act('config.get')).relay_name).toBe('Guildhall')
})

test('the audit log pages, and its CSV is whole and safe in a spreadsheet', async () => {
  const reasons = ['=1+1', '@SUM(A1)', ' +x', 'a;=b', 'line\nbreak, "quoted" ñ']
  const admin = await hall.member('admin')
  for (const reason of reasons) await admin.act('members.ban', { pubkey: createKey().pubkey, reason })
  const page = await hall.owner.act('audit.list', { actor: admin.pubkey, limit: 2, offset: 1 })
  expect([page.hasMore, ...page.actions.map((entry: any) => entry.reason)]).toEqual([true, 'a;=b', ' +x'])

  const { body, headers } = await hall.owner.attempt('audit.list', { actor: admin.pubkey }, { format: 'csv' })
  expect(headers.get('content-type')).toMatch(/^text\/csv/)
  const rows = parse<Record<string, string>>(body, { columns: true, bom: true })
  expect(rows.map(row => row.reason).reverse()).toEqual(["'=1+1", "'@SUM(A1)", "' +x", 'a;=b', reasons[4]])
  expect(body).toContain('"a;=b"')
})

test('each action has its own name and route, and its path fields are inputs', () => {
  const routes = ACTIONS.map(({ route }) => route.replace(/:\w+/g, ':'))
  expect(routes.filter((route, index) => routes.indexOf(route) !== index)).toEqual([])
  expect(new Set(ACTIONS.map(({ name }) => name)).size).toBe(ACTIONS.length)
  for (const action of ACTIONS) {
    expect(Object.keys(action.input.shape), action.name).toEqual(
      expect.arrayContaining(pathFieldsOf(routeOf(action).path)),
    )
    if (action.route.startsWith('GET') && action.mode === 'change') expect.fail(`${action.name} changes things on GET`)
  }
})

test('OpenAPI lists every action, and its page needs no other host', async () => {
  const { body } = await get('/openapi.json')
  const ids = Object.values<object>(body.paths).flatMap(path =>
    Object.values(path).flatMap(({ operationId }) => operationId ?? []),
  )
  expect(ids.sort()).toEqual(ACTIONS.map(({ name }) => name).sort())
  expect(body.paths['/api/admin/members/{pubkey}/ban'].post.parameters[0]).toMatchObject({ name: 'pubkey', in: 'path' })

  const page = (await get('/docs')).body
  const links = [...page.matchAll(/(?:src|href)="(docs[^"]+)"/g)].map(([, link]) => link)
  expect(links).toHaveLength(3)
  expect(page).not.toMatch(/https?:/)
  for (const link of links) expect((await get(`/${link}`)).status).toBe(200)
})
