import { once } from 'node:events'
import { get } from 'node:http'
import { json } from 'node:stream/consumers'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { Socket } from '../support/socket.ts'
import { ENGINES } from '../support/storage.ts'

describe.each(ENGINES)('several communities on %s', engine => {
  let hall: Hall
  beforeAll(async () => void (hall = await openHall({ engine })))
  afterAll(() => hall.close())

  test('each has its own key, members, settings and events', async () => {
    const forge = await hall.owner.act('servers.create', { name: 'The Förge' })
    expect(forge).toMatchObject({ slug: 'the-forge', url: `${hall.url}/c/the-forge` })
    const document = await (await fetch(forge.url, { headers: { accept: 'application/nostr+json' } })).json()
    expect(document).toMatchObject({ name: 'The Förge', self: forge.pubkey })
    expect(forge.pubkey).not.toBe(hall.relayPubkey)

    const smith = hall.stranger().at(forge.url)
    await hall.owner.act('members.add', { pubkey: smith.pubkey, serverId: 'the-forge' })
    const local = await hall.member()
    const [atForge, atHome] = [await smith.connect(), await local.connect()]
    await atHome.subscribe('notes', { kinds: [1] })
    const note = smith.sign({ content: 'anvil' })
    expect((await atForge.publish(note)).ok).toBe(true)

    expect(await atForge.query({ search: 'anvil' })).toEqual([note])
    expect(await atHome.query({ ids: [note.id] }, { search: 'anvil' })).toEqual([])
    expect(await atHome.delivered('notes')).toEqual([])
    expect((await atHome.publish(note)).reason).toMatch(/^restricted/)
    expect((await (await local.at(forge.url).connect()).request({})).closed).toMatch(/^restricted/)
    expect((await smith.act('servers.list')).servers.map((server: any) => server.slug)).toEqual(['the-forge'])
  })

  test('AUTH for one community does not open another', async () => {
    const { url } = await hall.owner.act('servers.create', { name: 'Annex' })
    const socket = await Socket.open(url.replace(/^http/, 'ws'))
    expect((await socket.auth(hall.owner, hall.wsUrl)).ok).toBe(false)
  })

  test('a community answers under its own host name', async () => {
    const { pubkey } = await hall.owner.act('servers.create', { name: 'Mill', host: 'mill.example' })
    const [response] = await once(get(`${hall.url}/api/server`, { headers: { host: 'Mill.example' } }), 'response')
    expect(await json(response)).toMatchObject({ pubkey, url: `http://mill.example:${new URL(hall.url).port}` })
    expect((await hall.owner.attempt('servers.create', { name: 'Mill' })).status).toBe(409)
  })

  test("a community's owner cannot change the process, and deleting it closes its sockets", async () => {
    const { url } = await hall.owner.act('servers.create', { name: 'Tannery' })
    const tanner = hall.stranger().at(url)
    await hall.owner.at(url).act('members.add', { pubkey: tanner.pubkey })
    await hall.owner.at(url).act('members.role', { pubkey: tanner.pubkey, role: 'owner' })
    await expect(tanner.act('config.set', { max_limit: 9 })).rejects.toThrow(/403.*owner of the instance/)
    expect((await tanner.act('config.set', { read_access: 'public' })).read_access).toBe('public')
    expect((await hall.owner.act('config.get')).read_access).toBe('members')

    const socket = await tanner.connect()
    await socket.publish(tanner.sign())
    await tanner.act('server.delete')
    await socket.closed
    expect((await tanner.attempt('auth.me')).status).toBe(404)
    expect((await hall.owner.act('audit.list')).actions[0]).toMatchObject({
      action: 'server.delete',
      target: 'tannery',
    })
    await hall.owner.act('servers.create', { name: 'Tannery' })
    expect(await (await hall.owner.at(url).connect()).query({ kinds: [1] })).toEqual([])
    await expect(hall.owner.act('server.delete')).rejects.toThrow(/default community cannot be deleted/)
  })

  test("an admin edits the profile, but not the owner's fields", async () => {
    const admin = await hall.member('admin')
    expect(await admin.act('server.edit', { welcomeLocale: 'es' })).toMatchObject({ welcomeLocale: 'es' })
    await expect(admin.act('server.edit', { name: 'Mine' })).rejects.toThrow(/403.*needs the rank owner/)
    await expect(admin.act('server.edit', { landingChannelId: 'none' })).rejects.toThrow(/400.*no channel/)
    expect((await hall.owner.act('server.join-mode', { joinMode: 'invite' })).joinMode).toBe('invite-only')
  })
})

test('a flag beats a variable, which beats a stored value, and a pin names its source', async () => {
  const hall = await startHall()
  const listener = await hall.connect()
  await hall.owner.act('config.set', { relay_name: 'Stored', read_access: 'public' })
  await listener.subscribe('all', { kinds: [1] })
  await hall.owner.act('config.set', { read_access: 'members' })
  expect((await listener.take(([type]) => type === 'CLOSED'))[2]).toMatch(/^auth-required/)

  const nameAfter = async (options: object) => {
    await hall.restart(options)
    return (await hall.owner.act('config.get')).relay_name
  }
  expect(await nameAfter({ env: { RELAY_NAME: 'Variable' }, set: { relay_name: 'Flag' } })).toBe('Flag')
  expect(await nameAfter({ env: { RELAY_NAME: 'Variable' } })).toBe('Variable')
  await expect(hall.owner.act('config.set', { relay_name: 'x' })).rejects.toThrow(/409.*pinned by RELAY_NAME/)
  expect(await hall.owner.act('config.describe')).toContainEqual(
    expect.objectContaining({ name: 'relay_name', value: 'Variable', initial: 'Guildhall', pinnedBy: 'RELAY_NAME' }),
  )
  expect(await nameAfter({})).toBe('Stored')
})

test('stored keys open only under the secret of the first start', async () => {
  const hall = await startHall()
  await expect(hall.restart({ secret: 'another secret' })).rejects.toThrow(/GUILDHALL_SECRET does not open/)
  await hall.restart()
  expect((await hall.owner.act('server.card')).pubkey).toBe(hall.relayPubkey)
})

test("a mod reads the audit log without its details, and a deleted role's gate stays shut", async () => {
  const hall = await startHall()
  const mod = await hall.member('mod')
  await hall.owner.act('roles.create', { id: 'council', name: 'Council' })
  const { id } = await hall.owner.act('channels.create', { name: 'council', readRoleIds: ['council'] })
  await hall.owner.act('channels.announce', { id, content: 'confidential' })
  expect(JSON.stringify(await hall.owner.act('audit.list'))).toContain('confidential')
  expect(JSON.stringify(await mod.act('audit.list'))).not.toContain('confidential')

  await hall.owner.act('roles.delete', { id: 'council' })
  await expect(hall.owner.act('roles.create', { id: 'council', name: 'Anyone' })).rejects.toThrow(
    /409.*gate still names it/,
  )
})
