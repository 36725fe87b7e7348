import { describe, expect, test } from 'vitest'
import { ENGINES } from '../support/storage.ts'
import { socketOf, useGuilds } from './guild.ts'

describe.each(ENGINES)('roles and cohorts on %s', engine => {
  const newGuild = useGuilds(engine)

  test('roles are made, edited and listed by priority', async () => {
    const { owner, member } = await newGuild()
    const { id } = await owner.act('roles.create', { name: 'Dyers', color: '#AA0000', icon: '🧶' })
    await owner.act('roles.create', { name: 'Spinners', priority: 5 })
    await owner.act('roles.assign', { id, memberId: (await member()).pubkey })
    await owner.act('roles.edit', { id, priority: 9, color: null })
    expect(await owner.act('roles.list')).toMatchObject([
      { id, name: 'Dyers', color: null, icon: '🧶', memberCount: 1 },
      { name: 'Spinners', memberCount: 0 },
    ])
    await expect(owner.act('roles.edit', { id, name: ' spinners' })).rejects.toThrow(/409.*Spinners/)
    for (const name of ['Admin', ' approved '])
      await expect(owner.act('roles.create', { name })).rejects.toThrow(/400.*reserved/)
    await expect(owner.act('roles.create', { name: 'x', color: 'red' })).rejects.toThrow(/400.*color/)
  })

  test('a role goes only to a member whom the caller outranks, or to the caller', async () => {
    const { owner, member, stranger, roleNamesOf } = await newGuild()
    const admin = await member('admin')
    const { id } = await admin.act('roles.create', { name: 'dyers' })
    await expect(admin.act('roles.assign', { id, pubkey: stranger().pubkey })).rejects.toThrow(/404.*not a member/)
    await expect(admin.act('roles.assign', { id, pubkey: owner.pubkey })).rejects.toThrow(/403/)
    await expect(admin.act('roles.assign', { id })).rejects.toThrow(/400.*pubkey/)
    for (const person of [admin, owner]) await person.act('roles.assign', { id, pubkey: person.pubkey })
    expect([await roleNamesOf(admin), await roleNamesOf(owner)]).toEqual([['dyers'], ['dyers']])
  })

  test('roles of one group exclude each other and leave other roles alone', async () => {
    const { owner, member, roleNamesOf } = await newGuild()
    const person = await member()
    const ids = []
    for (const role of [{ name: 'north', group: 'zone' }, { name: 'dyers' }, { name: 'south', group: 'zone' }]) {
      const { id } = await owner.act('roles.create', role)
      await owner.act('roles.assign', { id, pubkey: person.pubkey })
      ids.push(id)
    }
    expect(await roleNamesOf(person)).toEqual(['dyers', 'south'])
    await expect(owner.act('roles.edit', { id: ids[1], group: 'zone' })).rejects.toThrow(/409.*unassign/)
  })

  test('a role opens and shuts a channel on an open subscription, and deleting it leaves the gate shut', async () => {
    const { owner, member } = await newGuild()
    const person = await member()
    const { id } = await owner.act('roles.create', { name: 'dyers' })
    const channel = await owner.act('channels.create', { name: 'vat', readPermission: 'roles', readRoleIds: [id] })
    const [reader, writer] = [await socketOf(person), await socketOf(owner)]
    await reader.subscribe('chat', { kinds: [9] })
    const say = (content: string) => writer.publish(owner.sign({ kind: 9, content, tags: [['h', channel.id]] }))
    await say('before')
    for (const action of ['roles.assign', 'roles.unassign']) {
      await owner.act(action, { id, pubkey: person.pubkey })
      await say(action)
    }
    await owner.act('roles.assign', { id, pubkey: person.pubkey })
    await owner.act('roles.delete', { id })
    await say('deleted')
    expect((await reader.delivered('chat')).map(event => event.content)).toEqual(['roles.assign'])
  })

  test('NIP-86 manages the same roles, and NIP-43 shows them', async () => {
    const { owner, member, stranger, roleNamesOf } = await newGuild()
    const person = await member()
    const socket = await socketOf(person)
    const call = async (method: string, ...params: unknown[]) =>
      expect((await owner.rpc(method, ...params)).body).toEqual({ result: true })
    const tagsOf = (kind: number) => async () => (await socket.query({ kinds: [kind] }))[0]?.tags
    await call('createrole', 'king', 'King', 'ruler', 37, 1)
    await call('editrole', 'king', 'Queen', '', '215', '2')
    await call('assignrole', person.pubkey, 'king')
    await expect.poll(tagsOf(33534)).toEqual(
      expect.arrayContaining([
        ['label', 'Queen'],
        ['color', '215'],
        ['order', '2'],
      ]),
    )
    await expect.poll(tagsOf(13534)).toContainEqual(['member', person.pubkey, 'king'])
    await call('unassignrole', person.pubkey, 'king')
    expect(await roleNamesOf(person)).toEqual([])
    await call('deleterole', 'king')
    expect(await owner.act('roles.list')).toEqual([])
    await call('unallowpubkey', stranger().pubkey)
  })

  test('the whitelist routes speak of the same members and roles', async () => {
    const { owner, stranger, roleNamesOf } = await newGuild()
    const person = stranger()
    const { pubkey } = person
    expect(await person.act('whitelist.check', { pubkey })).toEqual({
      isWhitelisted: false,
      isAdmin: false,
      cohorts: [],
    })
    const added = await owner.act('whitelist.add', { pubkey, cohorts: ['approved', 'business'], adminPubkey: pubkey })
    expect(added).toEqual({ success: true })
    await owner.act('whitelist.add', { pubkey, cohorts: ['family'] })
    expect(await roleNamesOf(person)).toEqual(['business', 'family'])
    await owner.act('whitelist.update-cohorts', { pubkey, cohorts: ['Business'] })
    expect(await owner.act('whitelist.list', { cohort: 'business', limit: 5 })).toMatchObject({
      users: [{ pubkey, cohorts: ['approved', 'business'], addedBy: owner.pubkey }],
      total: 1,
      limit: 5,
      offset: 0,
    })
    await expect(person.act('whitelist.check', { pubkey: owner.pubkey })).rejects.toThrow(/403.*mod/)
    await owner.act('whitelist.remove', { pubkey })
    expect(await owner.act('whitelist.check', { pubkey })).toMatchObject({ isWhitelisted: false })
  })

  test('only an owner gives or takes the admin cohort, and never their own', async () => {
    const { owner, member, stranger, rowOf } = await newGuild()
    const [admin, person] = [await member('admin'), stranger()]
    const { pubkey } = person
    await expect(admin.act('whitelist.add', { pubkey, cohorts: ['admin'] })).rejects.toThrow(/403.*owner/)
    expect(await rowOf(person)).toBeUndefined()
    await owner.act('whitelist.add', { pubkey, cohorts: ['admin'] })
    expect(await person.act('whitelist.check')).toEqual({
      isWhitelisted: true,
      isAdmin: true,
      cohorts: ['approved', 'admin'],
    })
    await expect(admin.act('whitelist.update-cohorts', { pubkey, cohorts: [] })).rejects.toThrow(/403/)
    await expect(owner.act('whitelist.update-cohorts', { pubkey: owner.pubkey, cohorts: [] })).rejects.toThrow(
      /403.*own/,
    )
    await owner.act('whitelist.update-cohorts', { pubkey, cohorts: [] })
    await expect(person.act('whitelist.update-cohorts', { pubkey, cohorts: ['admin'] })).rejects.toThrow(/403/)
    expect((await owner.act('security.list', { type: 'self_admin_attempt' })).alerts).toMatchObject([{ actor: pubkey }])
  })
})
