import { describe, expect, test } from 'vitest'
import { ENGINES } from '../support/storage.ts'
import { inAnHour, passTwoHours } from './clock.ts'
import { socketOf, useGuilds } from './guild.ts'

describe.each(ENGINES)('members on %s', engine => {
  const newGuild = useGuilds(engine)

  test('nobody acts on an equal or higher rank', async () => {
    const { member, rowOf } = await newGuild()
    const [chief, coChief, admin, peer] = await Promise.all((['owner', 'owner', 'admin', 'admin'] as const).map(member))
    for (const action of ['members.kick', 'members.ban', 'members.mute', 'whitelist.remove']) {
      for (const { pubkey } of [chief!, peer!, admin!]) {
        await expect(admin!.act(action, { pubkey })).rejects.toThrow(/403.*equal or higher rank/)
      }
    }
    await expect(chief!.act('members.role', { pubkey: coChief!.pubkey, role: 'mod' })).rejects.toThrow(/403/)
    await chief!.act('members.role', { pubkey: peer!.pubkey, role: 'mod' })
    await admin!.act('members.kick', { pubkey: peer!.npub })
    expect(await rowOf(peer!)).toBeUndefined()
  })

  test('an owner may step down or leave, but the last one, who owns the instance, may not', async () => {
    const { owner, member, rowOf } = await newGuild()
    const [first, second] = [await member('owner'), await member('owner')]
    await expect(first.act('members.kick', { pubkey: owner.pubkey })).rejects.toThrow(/403/)
    await first.act('members.role', { pubkey: first.pubkey, role: 'member' })
    await second.act('members.leave')
    await expect(owner.act('members.role', { pubkey: owner.pubkey, role: 'admin' })).rejects.toThrow(/409/)
    await expect(owner.act('members.leave')).rejects.toThrow(/409/)
    expect([(await rowOf(first)).role, await rowOf(second), (await rowOf(owner)).role]).toEqual([
      'member',
      undefined,
      'owner',
    ])
  })

  test('a kick ends subscriptions, rank and roles; the key may come back', async () => {
    const { owner, member, rowOf } = await newGuild()
    const mod = await member('mod')
    const { pubkey } = mod
    await owner.act('roles.assign', { id: (await owner.act('roles.create', { name: 'dyers' })).id, pubkey })
    const socket = await socketOf(mod)
    await socket.subscribe('notes', { kinds: [1] })
    await owner.act('members.kick', { pubkey })
    expect((await socket.take(([type]) => type === 'CLOSED'))[2]).toMatch(/^restricted: /)
    await expect(owner.act('members.kick', { pubkey })).rejects.toThrow(/404/)
    expect(await owner.act('members.add', { pubkey })).toMatchObject({ added: true })
    expect(await rowOf(mod)).toMatchObject({ role: 'member', customRoles: [], addedBy: owner.pubkey })
    expect(await socket.count({ kinds: [8001], '#p': [pubkey] })).toBe(1)
  })

  test('a ban closes sockets and bars every way in until it is lifted', async () => {
    const { owner, member, rowOf } = await newGuild()
    const person = await member()
    const { pubkey } = person
    const { code } = await owner.act('invites.create')
    const socket = await socketOf(person)
    await owner.act('members.ban', { pubkey, reason: 'spam' })
    await socket.closed
    expect(await rowOf(person)).toMatchObject({ role: null, banned: true })
    await expect(owner.act('members.add', { pubkey })).rejects.toThrow(/409.*banned/)
    await expect(person.act('invites.redeem', { code })).rejects.toThrow(/403 blocked/)
    await expect(person.act('requests.create')).rejects.toThrow(/403 blocked/)
    await owner.act('members.unban', { pubkey })
    expect(await rowOf(person)).toBeUndefined()
    await owner.act('members.ban', { pubkey })
    await owner.act('members.allow', { pubkey })
    expect(await rowOf(person)).toMatchObject({ role: 'member', banned: false })
  })

  test('a mute outlasts leaving, and ends when lifted or at its time', async () => {
    const { owner, member } = await newGuild()
    const [mod, person] = [await member('mod'), await member()]
    const { pubkey } = person
    const socket = await socketOf(person)
    const say = (content: string) => socket.publish(person.sign({ content }))
    await mod.act('members.mute', { pubkey })
    await person.act('members.leave')
    await owner.act('members.add', { pubkey })
    expect(await say('one')).toEqual({ ok: false, reason: 'restricted: this key is muted here' })
    await mod.act('members.unmute', { pubkey })
    expect((await say('two')).ok).toBe(true)

    await expect(mod.act('members.mute', { pubkey, until: 1 })).rejects.toThrow('until: is in the past')
    await mod.act('members.mute', { pubkey, until: inAnHour() })
    expect((await say('three')).ok).toBe(false)
    passTwoHours()
    expect((await say('four')).ok).toBe(true)
  })

  test('a membership and a role end at their time, unless it was lifted', async () => {
    const { owner, member, rowOf, roleNamesOf } = await newGuild()
    const [guest, kept, chief] = [await member(), await member(), await member('owner')]
    const expiresAt = inAnHour()
    for (const { pubkey } of [guest, kept]) await owner.act('members.add', { pubkey, expiresAt })
    await owner.act('members.add', { pubkey: kept.pubkey, expiresAt: null })
    await expect(owner.act('members.add', { pubkey: chief.pubkey, expiresAt })).rejects.toThrow(/409/)
    const { id } = await owner.act('roles.create', { name: 'trial' })
    await owner.act('roles.assign', { id, pubkey: kept.pubkey, expiresAt })
    const socket = await socketOf(guest)
    await socket.subscribe('notes', { kinds: [1] })

    passTwoHours()
    expect(await rowOf(guest)).toBeUndefined()
    expect(await roleNamesOf(kept)).toEqual([])
    await socket.take(([type]) => type === 'CLOSED')
    const logged = async () => (await owner.act('audit.list')).actions.map((entry: any) => entry.action)
    await expect.poll(logged).toEqual(expect.arrayContaining(['members.expire', 'roles.expire']))
  })

  test('lists page and search, and members see no bans or mutes', async () => {
    const { owner, member, stranger } = await newGuild()
    const [ada, other] = [await member(), await member()]
    await (await socketOf(ada)).publish(ada.sign({ kind: 0, content: '{"name":"Ada Loom"}' }))
    await owner.act('members.ban', { pubkey: stranger().pubkey })
    const all = await owner.act('members.list')
    expect(await owner.act('members.list', { limit: 2, offset: 1 })).toEqual(all.slice(1, 3))
    expect(await owner.act('members.count')).toEqual({ total: 4 })
    for (const search of ['LOOM', ada.npub.slice(0, 20), ada.pubkey.slice(0, 20)]) {
      expect(await owner.act('members.list', { search })).toMatchObject([
        { pubkey: ada.pubkey, displayName: 'Ada Loom' },
      ])
    }
    const { members, total } = await other.act('members.directory')
    expect(total).toBe(3)
    expect(members).toContainEqual({ pubkey: ada.pubkey, role: 'member', customRoles: [], displayName: 'Ada Loom' })
  })

  test('a stranger joins by itself only where the community is open', async () => {
    const { owner, stranger } = await newGuild()
    const person = stranger()
    await expect(person.act('members.join')).rejects.toThrow(/403.*invite code/)
    await owner.act('server.join-mode', { joinMode: 'open' })
    expect([await person.act('members.join'), await person.act('members.join')]).toEqual([
      { joined: true },
      { joined: false },
    ])
  })
})
