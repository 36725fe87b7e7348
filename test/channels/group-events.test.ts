import { describe, expect, it } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { ENGINES } from '../support/storage.ts'
import { chat, command, commander, fresh, listOf, makeChannel, makeRole, sharedHall, viewOf } from './support.ts'

describe.each(ENGINES)('group events on %s', engine => {
  const hall = sharedHall({ engine })

  it('takes a new room sent all at once, and answers repeats with the texts that clients know', async () => {
    const [admin, id] = [await hall.member('admin'), fresh('Room:ü')]
    const socket = await admin.connect()
    const events = [
      command(admin, 9007, id),
      command(admin, 9002, id, ['name', 'Pizza & Co'], ['public'], ['open'], ['unknown', 'x']),
      command(admin, 9021, id),
    ]
    const sendAll = () => Promise.all(events.map(event => socket.publish(event)))
    const alreadyIn = { ok: false, reason: 'duplicate: already a member' }
    expect(await sendAll()).toEqual([{ ok: true, reason: '' }, { ok: true, reason: '' }, alreadyIn])
    expect(await viewOf(admin, id)).toMatchObject({ name: 'Pizza & Co', joined: true, isChannelAdmin: true })
    expect((await admin.act('audit.list')).actions[0]).toMatchObject({ actorPubkey: admin.pubkey, door: 'group-event' })

    await admin.act('channels.edit', { id, name: 'later' })
    expect(await sendAll()).toMatchObject([
      { ok: false, reason: 'duplicate: group already exists' },
      { ok: true },
      alreadyIn,
    ])
    expect((await viewOf(admin, id)).name).toBe('later')
  })

  it("refuses a member's commands, stores none, and runs none without AUTH", async () => {
    const [member, id] = [await hall.member(), await makeChannel(hall)]
    const send = await commander(member)
    const tags = [
      ['p', member.pubkey, 'admin'],
      ['e', '0'.repeat(64)],
      ['code', 'x'],
    ]
    for (const kind of [9000, 9001, 9002, 9005, 9008, 9009, 9010, 5]) {
      expect(await send(kind, id, ...tags), String(kind)).toMatch(/^restricted: /)
    }
    expect(await send(9007, fresh('new'))).toMatch(/^restricted: .*rank admin/)
    expect(await (await hall.owner.connect()).query({ authors: [member.pubkey] })).toEqual([])
    const anonymous = await hall.connect()
    for (const kind of [9008, 5]) {
      expect((await anonymous.publish(command(hall.owner, kind, id, ['code', 'x']))).reason).toMatch(/^auth-required: /)
    }
  })

  it('names what is wrong with a command', async () => {
    const [send, id] = [await commander(hall.owner), await makeChannel(hall)]
    expect(await send(9000, id)).toBe('invalid: kind 9000 needs exactly one p tag')
    expect(await send(9000, id, ['p', 'bob'])).toMatch(/^invalid: pubkey: /)
    expect(await send(9002, 'nowhere')).toBe('invalid: there is no channel "nowhere" here')
    expect(await send(9002, id, ['picture', 'javascript:alert(1)'])).toMatch(/^invalid: picture: /)
    expect(await send(9009, id, ['code', 'x'], ['expiration', '1'])).toMatch(/^invalid: /)
    expect(await send(9010, id, ['e', 'short'])).toMatch(/^invalid: pins.0: /)
    expect(await send(9006, id)).toMatch(/no such command/)
  })

  it('turns flags on and off, and drops no gate that a flag cannot express', async () => {
    const [member, send, role] = [await hall.member(), await commander(hall.owner), await makeRole(hall)]
    const plain = await makeChannel(hall)
    await send(9002, plain, ['private'], ['restricted'], ['about', 'Ours'])
    expect(await viewOf(member, plain)).toMatchObject({ readPermission: 'members', writePermission: 'members' })
    await send(9002, plain)
    expect(await viewOf(member, plain)).toMatchObject({ canRead: true, canWrite: true, description: null })

    const category = await hall.owner.act('categories.create', { name: 'Inner', roleIds: [role] })
    const byRole = await makeChannel(hall, { readRoleIds: [role], writePermission: 'admin' })
    const byCategory = await makeChannel(hall, { categoryId: category.id })
    for (const id of [byRole, byCategory]) {
      expect([await send(9002, id, ['private']), await send(9002, id, ['name', 'Renamed'])]).toEqual(['ok', 'ok'])
      expect(await viewOf(member, id)).toMatchObject({ name: 'Renamed', canRead: false })
    }
    expect(await viewOf(member, byRole)).toMatchObject({ readPermission: 'roles', writePermission: 'admin' })
  })

  it("lets a channel's admin run that channel and no other", async () => {
    const [host, guest, mod] = [await hall.member(), await hall.member(), await hall.member('mod')]
    const [id, other] = [await makeChannel(hall), await makeChannel(hall)]
    await (
      await commander(hall.owner)
    )(9000, id, ['p', host.pubkey, 'admin', 'gardener'])
    const [send, socket] = [await commander(host), await guest.connect()]
    const [rude, official] = [chat(guest, id), chat(mod, id)]
    await Promise.all([socket.publish(rude), socket.publish(official)])

    expect(await listOf(socket, 39001, id)).toEqual(
      expect.arrayContaining([
        ['p', host.pubkey, 'admin'],
        ['p', mod.pubkey, 'moderator'],
        ['p', hall.owner.pubkey, 'admin'],
      ]),
    )
    expect(await send(9007, id)).toBe('duplicate: group already exists')
    expect(await send(9002, id, ['name', 'Mine'])).toBe('ok')
    expect(await send(9000, id, ['p', guest.pubkey])).toBe('ok')
    expect(await guest.act('channels.members', { id })).toContainEqual({ pubkey: guest.pubkey, isAdmin: false })
    expect(await send(9005, id, ['e', rude.id])).toBe('ok')
    expect(await send(9010, id, ['a', `30023:${host.pubkey}:rules`], ['e', official.id])).toBe('ok')
    expect(await listOf(socket, 39005, id)).toEqual([
      ['a', `30023:${host.pubkey}:rules`],
      ['e', official.id],
    ])
    expect(await send(9001, id, ['p', guest.pubkey])).toBe('ok')

    const elsewhere = chat(guest, other)
    await socket.publish(elsewhere)
    expect(await send(9005, id, ['e', elsewhere.id])).toMatch(/^invalid: there is no message/)
    expect(await send(9005, id, ['e', official.id])).toMatch(/^restricted: nobody acts on an equal or higher rank/)
    expect(await send(9000, id, ['p', hall.stranger().pubkey])).toMatch(/is not a member here/)
    expect(await send(9002, other, ['name', 'Mine'])).toMatch(/^restricted: /)
    expect(await send(9002, id, ['parent', other])).toMatch(/^restricted: /)
  })

  it('orders joining and leaving within one second', async () => {
    const [member, id] = [await hall.member(), await makeChannel(hall)]
    const [send, socket] = [await commander(member), await member.connect()]
    for (const kind of [9021, 9022, 9021, 9022]) expect(await send(kind, id)).toBe('ok')
    const records = await socket.query({ kinds: [9000, 9001], '#h': [id], '#p': [member.pubkey] })
    expect(records.map(event => event.kind)).toEqual([9001, 9000, 9001, 9000])
    expect(new Set(records.map(event => event.created_at)).size).toBe(4)
    await expect.poll(() => listOf(socket, 39002, id)).toEqual([])
  })

  it('keeps a request to join a closed channel until it is approved', async () => {
    const [member, other] = [await hall.member(), await hall.member()]
    const id = await makeChannel(hall, { readPermission: 'members' })
    expect(await (await commander(member))(9021, id)).toMatch(/^restricted: .*pending/)
    expect(await (await member.connect()).query({ kinds: [9021], '#h': [id] })).toHaveLength(1)
    expect(await (await other.connect()).query({ kinds: [9021], '#h': [id] })).toEqual([])

    const { requests } = await hall.owner.act('requests.list')
    await hall.owner.act('requests.approve', { id: requests.find((request: any) => request.channelId === id).id })
    expect(await viewOf(member, id)).toMatchObject({ joined: true, canRead: true })
  })

  it('admits a stranger by a group invite until it is revoked, and to that group alone', async () => {
    const secret = { readPermission: 'members', hidden: true }
    const [id, other, code] = [await makeChannel(hall, secret), await makeChannel(hall, secret), fresh('code')]
    const [send, guest, late] = [await commander(hall.owner), hall.stranger(), await commander(hall.stranger())]
    expect(await send(9009, id, ['code', code], ['expiration', String(unixNow() + 3600)])).toBe('ok')

    const join = await commander(guest)
    expect(await join(9021, id)).toMatch(/^restricted: .*invite code/)
    expect(await join(9021, other, ['code', code])).toMatch(/^invalid: there is no channel/)
    expect(await join(9021, id, ['code', code])).toBe('ok')
    expect(await viewOf(guest, id)).toMatchObject({ canWrite: true })
    expect(await send(5, id, ['code', code])).toBe('ok')
    expect(await (await guest.connect()).query({ kinds: [9009, 5] })).toEqual([])
    expect(await late(9021, id, ['code', code])).toMatch(/^restricted: .*invite code/)
  })

  it('lets no seat stand in for a role or a rank', async () => {
    const send = await commander(await hall.member())
    expect(await send(9021, await makeChannel(hall, { readRoleIds: [await makeRole(hall)] }))).toMatch(/pending/)
    expect(await send(9021, await makeChannel(hall, { readPermission: 'mod' }))).toMatch(/needs the rank mod/)
  })

  it('keeps a tree of subgroups', async () => {
    const [send, socket] = [await commander(hall.owner), await hall.owner.connect()]
    const { id: root } = await hall.owner.act('categories.create', { name: 'Tech' })
    const [a, b] = [await makeChannel(hall, { categoryId: root }), await makeChannel(hall)]
    const linked = (name: string, id: string) =>
      expect.poll(async () => (await listOf(socket, 39000, id))?.filter(tag => tag[0] === name).map(tag => tag[1]))

    expect(await send(9002, b, ['parent', root])).toBe('ok')
    await linked('child', root).toEqual([a, b])
    expect(await send(9002, root, ['child', b])).toMatch(/^invalid: children: must name each child/)
    expect(await send(9002, root, ['name', 'Science'], ['child', b], ['child', a])).toBe('ok')
    await linked('child', root).toEqual([b, a])

    expect(await send(9002, b, ['parent', a])).toBe('ok')
    await linked('child', root).toEqual([a])
    await linked('child', a).toEqual([b])
    expect(await send(9002, a, ['parent', b], ['child', b])).toMatch(/under itself/)
    expect(await send(9002, b, ['parent', b])).toMatch(/under itself/)
    expect(await send(9002, b, ['parent', 'nowhere'])).toMatch(/^invalid: /)
    expect(await send(9002, b, ['parent', a], ['parent', root])).toMatch(/at most one parent/)

    expect([await send(9008, root), await send(9008, a)]).toEqual(['ok', 'ok'])
    await linked('parent', b).toEqual([])
  })

  it('takes a relay hint in h, and no list from another key', async () => {
    const [id, socket] = [await makeChannel(hall), await hall.owner.connect()]
    expect((await socket.publish(hall.owner.sign({ kind: 9021, tags: [['h', id, hall.wsUrl]] }))).ok).toBe(true)
    for (const kind of [39000, 39001, 39002, 39003, 39004, 39005, 13534, 33534]) {
      expect((await socket.publish(hall.owner.sign({ kind, tags: [['d', id]] }))).reason).toMatch(/^restricted: /)
    }
  })
})
