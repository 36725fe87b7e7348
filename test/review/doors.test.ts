import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startScriptedRelay } from '../gateway/support.ts'
import { describeRelay } from '../relay/support.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'

let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

describe('NIP-86', () => {
  test('a dry run changes nothing', async () => {
    const member = await hall.member()
    const { body } = await hall.owner.http('POST', '/?dryRun=true', { method: 'banpubkey', params: [member.pubkey] })
    expect(await member.act('auth.me')).toMatchObject({ role: 'member', banned: false })
    expect(body.dryRun).toBe(true)
  })

  test('serverId names the community, whose own ranks count', async () => {
    await hall.owner.act('servers.create', { name: 'Mill' })
    const [admin, member] = [await hall.member('admin'), await hall.member()]
    const call = { method: 'banpubkey', params: [member.pubkey] }
    expect((await admin.http('POST', '/?serverId=mill', call)).status).toBe(403)
    await hall.owner.http('POST', '/?serverId=mill', call)
    expect((await member.act('auth.me')).banned).toBe(false)
    expect((await member.at(`${hall.url}/c/mill`).act('auth.me')).banned).toBe(true)
  })

  test('listallowedpubkeys gives the reason, and both methods follow an allow list that is in use', async () => {
    const owner = hall.owner.at((await hall.owner.act('servers.create', { name: 'Listed' })).url)
    const [first, second] = [hall.stranger().pubkey, hall.stranger().pubkey]
    const listed = async () => (await owner.act('rules.list')).map((rule: any) => rule.value)
    await owner.rpc('allowpubkey', first, 'a friend')
    expect((await owner.rpc('listallowedpubkeys')).body.result).toContainEqual({ pubkey: first, reason: 'a friend' })
    expect(await listed()).toEqual([])

    await owner.act('members.allow', { pubkey: first, listed: true })
    await owner.rpc('allowpubkey', second)
    await owner.rpc('unallowpubkey', first)
    expect(await listed()).toEqual([second])
  })

  test('params may be null, and a method that is no text is bad input', async () => {
    expect((await hall.owner.http('POST', '/', { method: 'listblockedips', params: null })).body).toEqual({
      result: [],
    })
    expect((await hall.owner.http('POST', '/', { method: { toString: 1 } })).status).toBe(400)
  })
})

test('a request to vanish is no way for strangers into a channel, or to fill the store', async () => {
  const strict = await startHall({ set: { rate_limits_enabled: true } })
  const { id } = await strict.owner.act('channels.create', { name: 'hall' })
  const socket = await strict.connect()
  const vanish = (...tags: string[][]) =>
    socket.publish(strict.stranger().sign({ kind: 62, tags: [['relay', 'ALL_RELAYS'], ...tags] }))
  expect((await vanish(['h', id])).reason).toBe('invalid: kind 62 may not carry h')
  const answers = await Promise.all(Array.from({ length: 30 }, () => vanish()))
  expect(answers.slice(0, 10).filter(({ ok }) => ok)).toHaveLength(10)
  expect(answers.map(({ reason }) => reason)).toContainEqual(expect.stringMatching(/^rate-limited: /))
})

test("a stranger's request to vanish is shown to staff, and not to members", async () => {
  const member = await hall.member()
  const request = { kind: 62, tags: [['relay', 'ALL_RELAYS']], content: 'buy now' }
  const [strangers, members] = [hall.stranger().sign(request), (await hall.member()).sign(request)]
  const socket = await hall.connect()
  for (const event of [strangers, members]) expect((await socket.publish(event)).ok).toBe(true)
  const filter = { ids: [strangers.id, members.id] }
  expect(await (await member.connect()).query(filter)).toEqual([members])
  expect(await (await hall.owner.connect()).query(filter)).toHaveLength(2)
})

describe('a gateway', () => {
  const NIPS = [1, 5, 9, 11, 13, 29, 40, 42, 43, 45, 48, 50, 52, 56, 58, 62, 67, 70, 77, 86, 98]

  test('claims deletion, search and vanishing only if its upstream does', async () => {
    const nipsOf = async ({ url }: { url: string }) => (await describeRelay(url)).supported_nips
    const gateway = await startHall({ upstream: (await startScriptedRelay()).url })
    expect(await nipsOf(hall)).toEqual(NIPS)
    await expect.poll(() => nipsOf(gateway)).toEqual(NIPS.filter(nip => ![9, 50, 62].includes(nip)))
    expect(await nipsOf(await gateway.owner.act('servers.create', { name: 'Local' }))).toEqual(NIPS)
    await gateway.restart({ upstream: hall.wsUrl })
    await expect.poll(() => nipsOf(gateway)).toEqual(NIPS)
  })

  test("stops serving an upstream's event that staff delete, and keeps an owner's from an admin", async () => {
    const gateway = await startHall({ upstream: (await startHall({ open: true })).wsUrl })
    const admin = await gateway.member('admin')
    const socket = await admin.connect()
    const [spam, notice] = [gateway.stranger().sign(), gateway.owner.sign()]
    for (const event of [spam, notice]) await socket.publish(event)
    await admin.act('messages.delete', { id: spam.id })
    expect((await admin.rpc('banevent', notice.id)).status).toBe(403)
    expect(await socket.query({ ids: [spam.id, notice.id] })).toEqual([notice])
  })
})

describe('REST', () => {
  test('roles of one priority are listed by name', async () => {
    for (const name of ['Dyers', 'Bakers', 'Coopers', 'Archers']) await hall.owner.act('roles.create', { name })
    const names = (await hall.owner.act('roles.list')).map((role: any) => role.name)
    expect(names).toEqual(['Archers', 'Bakers', 'Coopers', 'Dyers'])
  })

  test('null leaves out an optional field, except in an edit', async () => {
    const { id } = await hall.owner.act('categories.create', { name: 'Crew', position: null, roleIds: null })
    expect((await hall.owner.attempt('categories.edit', { id, roleIds: null })).status).toBe(400)
    expect((await hall.owner.attempt('categories.create', { name: null })).status).toBe(400)
    expect((await hall.owner.attempt('categories.create', { name: 'Crew', rolIds: null })).status).toBe(400)
  })

  test.each(['/api/whitelist/list', '/api/check-whitelist'])('%s ignores adminPubkey', async path => {
    expect((await hall.owner.http('GET', `${path}?adminPubkey=${hall.owner.pubkey}`)).status).toBe(200)
  })

  test('the body of whitelist/add also serves for remove', async () => {
    const member = hall.stranger()
    const body = { pubkey: member.pubkey, cohorts: ['approved'] }
    await hall.owner.act('whitelist.add', body)
    await hall.owner.act('whitelist.remove', body)
    expect((await member.act('auth.me')).role).toBeNull()
  })

  test('a hidden channel cannot be found by asking for it', async () => {
    const { id } = await hall.owner.act('channels.create', { name: 'vault', hidden: true, readPermission: 'admin' })
    expect((await hall.stranger().attempt('requests.create', { channelId: id })).status).toBe(404)
  })
})

describe('group events', () => {
  test("a kept copy of a deleted group's metadata does not bring it back", async () => {
    const { id } = await hall.owner.act('channels.create', { name: 'first' })
    const socket = await (await hall.member()).connect()
    const filter = { kinds: [39000], '#d': [id] }
    const [kept] = await socket.query(filter)
    await hall.owner.act('channels.edit', { id, name: 'second' })
    await hall.owner.act('channels.delete', { id })
    const { ok } = await socket.publish(kept!)
    expect(await socket.query(filter)).toEqual([])
    expect(ok).toBe(false)
  })

  test('an invite that a 9021 redeems is audited, without its code', async () => {
    const { id } = await hall.owner.act('channels.create', { name: 'porch' })
    const invite = await hall.owner.act('invites.create', { channelId: id })
    const [guest, member] = [hall.stranger(), await hall.member()]
    const tags = [
      ['h', id],
      ['code', invite.code],
    ]
    await (await guest.connect()).publish(guest.sign({ kind: 9021, tags }))
    await member.act('channels.join', { id })
    const { actions } = await hall.owner.act('audit.list', { action: 'channels.join' })
    expect(actions).toMatchObject([{ actorPubkey: guest.pubkey, target: invite.id, door: 'group-event' }])
    expect(JSON.stringify(actions)).not.toContain(invite.code)
  })

  test('naming oneself admin by a 9000 or by assignrole raises the high alert', async () => {
    const { id } = await hall.owner.act('channels.create', { name: 'yard' })
    const member = await hall.member()
    const tags = [
      ['h', id],
      ['p', member.pubkey, 'admin'],
    ]
    await (await member.connect()).publish(member.sign({ kind: 9000, tags }))
    await member.rpc('assignrole', member.pubkey, 'admin')
    const { alerts } = await hall.owner.act('security.list', { type: 'self_admin_attempt' })
    expect(alerts).toMatchObject([{ actor: member.pubkey, count: 2 }])
  })

  test('requests by 9021 keep to the limit on access requests', async () => {
    const strict = await startHall({
      set: { rate_limits_enabled: true, join_mode: 'approval', access_request_window: 3600 },
    })
    const stranger = strict.stranger()
    const socket = await stranger.connect()
    const prefixes = []
    for (let tried = 0; tried < 6; tried++) {
      const { reason } = await socket.publish(stranger.sign({ kind: 9021, tags: [['h', 'any']], content: `${tried}` }))
      prefixes.push(reason.split(':')[0])
    }
    expect(prefixes).toEqual([...Array(5).fill('restricted'), 'rate-limited'])
    expect(await socket.query({ kinds: [9021] })).toHaveLength(5)

    // The strike holds although a new window would have room.
    await strict.restart({ set: { rate_limits_enabled: true, join_mode: 'approval', access_request_limit: 100 } })
    const { status, headers } = await stranger.attempt('channels.join', { id: 'any' })
    expect(status).toBe(429)
    expect(Number(headers.get('retry-after'))).toBeGreaterThan(100)
  })
})
