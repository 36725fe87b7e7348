import { describe, expect, it } from 'vitest'
import { ENGINES } from '../support/storage.ts'
import { chat, listOf, makeChannel, makeRole, sharedHall, viewOf } from './support.ts'

describe.each(ENGINES)('channels and categories on %s', engine => {
  const hall = sharedHall({ engine })
  const makeCategory = async (roleIds: string[] = []) =>
    (await hall.owner.act('categories.create', { name: 'Section', roleIds })).id

  it('makes a channel that group clients see, and edits only what is given', async () => {
    const { status, body } = await hall.owner.attempt('channels.create', {
      name: ' café talk ',
      description: 'Beans',
      readPermission: 'members',
    })
    expect([status, body.name, body.closed]).toEqual([201, 'café-talk', true])
    await hall.owner.act('channels.edit', { id: body.id, name: 'tea' })
    expect(await listOf(await hall.owner.connect(), 39000, body.id)).toEqual([
      ['name', 'tea'],
      ['about', 'Beans'],
      ['private'],
      ['closed'],
    ])
  })

  it.each([
    [{ name: 'a/b' }, '400 invalid: name: must be letters'],
    [{ name: ' ' }, '400 invalid: name'],
    [{ readPermission: 'friends' }, '400 invalid: readPermission'],
    [{ readRoleIds: ['nobody'] }, '400 invalid: readRoleIds: there is no role "nobody"'],
    [{ categoryId: 'nowhere' }, '404 not-found: there is no category'],
    [{ id: '..' }, '400 invalid: id'],
  ])('refuses %j and changes nothing', async (input, message) => {
    const before = await hall.owner.act('channels.list')
    await expect(makeChannel(hall, input)).rejects.toThrow(message)
    expect(await hall.owner.act('channels.list')).toEqual(before)
  })

  it('lists in order, with locked categories and without hidden channels', async () => {
    const member = await hall.member()
    const categoryId = await makeCategory([await makeRole(hall)])
    const second = await makeChannel(hall, { categoryId, position: 2 })
    const first = await makeChannel(hall, { categoryId, position: 1 })
    const hidden = await makeChannel(hall, { categoryId, hidden: true })
    await hall.owner.act('channels.announce', { id: first, content: 'Rules', pin: true })

    const list = await member.act('channels.list')
    expect(list.categories.find((category: any) => category.id === categoryId)).toMatchObject({
      locked: true,
      channels: [{ id: first, canRead: false, canWrite: false, pins: [] }, { id: second }],
    })
    const groups = await (await member.connect()).query({ kinds: [39000, 39001, 39002, 39003, 39005] })
    expect(JSON.stringify([list, groups])).not.toContain(hidden)
    expect((await member.attempt('channels.messages', { id: hidden })).status).toBe(404)
    expect((await member.attempt('channels.messages', { id: first })).status).toBe(403)
  })

  it.each([
    ['deleting the category', 'categories.delete', 'category', {}],
    ['detaching the channel', 'channels.edit', 'channel', { categoryId: null }],
    ['deleting the role', 'roles.delete', 'role', {}],
  ] as const)('keeps a gate shut after %s', async (_, action, target, input) => {
    const [insider, outsider] = [await hall.member(), await hall.member()]
    const role = await makeRole(hall, insider)
    const category = await makeCategory([role])
    const channel = await makeChannel(hall, { categoryId: category })
    await hall.owner.act(action, { id: { role, category, channel }[target], ...input })
    expect((await viewOf(outsider, channel)).canRead).toBe(false)
    expect((await viewOf(insider, channel)).canRead).toBe(target !== 'role')
  })

  it('lifts a kept gate only when told to', async () => {
    const member = await hall.member()
    const id = await makeChannel(hall, { categoryId: await makeCategory([await makeRole(hall)]) })
    await hall.owner.act('channels.edit', { id, categoryId: await makeCategory() })
    expect(await hall.owner.act('access.explain', { pubkey: member.npub, channelId: id })).toMatchObject({
      read: false,
      write: false,
      reasons: expect.arrayContaining([expect.stringContaining('the category that the channel was in needs the role')]),
    })
    await hall.owner.act('channels.edit', { id, dropKeptGates: true })
    expect(await hall.owner.act('access.explain', { pubkey: member.npub, channelId: id })).toMatchObject({
      read: true,
      write: true,
    })
  })

  it('explains a refusal that comes from a rule', async () => {
    const { pubkey } = await hall.member()
    const channelId = await makeChannel(hall, { type: 'forum' })
    const rule = await hall.owner.act('rules.add', { effect: 'deny', type: 'kind', value: '11' })
    const { read, write, reasons } = await hall.owner.act('access.explain', { pubkey, channelId })
    await hall.owner.act('rules.remove', { id: rule.id })
    expect([read, write, reasons.at(-1)]).toEqual([true, false, 'may not write: kind 11 is not accepted here'])
  })

  it('applies each change of access to an open subscription', async () => {
    const member = await hall.member()
    const { pubkey } = member
    const [role, categoryId] = [await makeRole(hall), await makeCategory()]
    const id = await makeChannel(hall, { categoryId })
    const [listener, speaker] = [await member.connect(), await hall.owner.connect()]
    await listener.subscribe('chat', { kinds: [9], limit: 0 })

    for (const [action, input, hears] of [
      ['channels.edit', { id, readPermission: 'members' }, false],
      ['channels.add-member', { id, pubkey }, true],
      ['categories.edit', { id: categoryId, roleIds: [role] }, false],
      ['roles.assign', { id: role, pubkey }, true],
      ['channels.remove-member', { id, pubkey }, false],
      ['channels.edit', { id, readRoleIds: [role] }, true],
      ['channels.edit', { id, readPermission: 'mod' }, false],
    ] as const) {
      await hall.owner.act(action, input)
      expect((await speaker.publish(chat(hall.owner, id))).ok).toBe(true)
      expect(await listener.delivered('chat'), JSON.stringify(input)).toHaveLength(hears ? 1 : 0)
    }
  })

  it("hides a deleted channel's messages and lists, and does not give its id out again", async () => {
    const id = await makeChannel(hall)
    const socket = await hall.owner.connect()
    await socket.publish(chat(hall.owner, id))
    for (const name of ['a', 'b', 'c']) await hall.owner.act('channels.edit', { id, name })
    const [metadata] = await socket.query({ kinds: [39000], '#d': [id] })
    await hall.owner.act('channels.delete', { id })

    const left = await socket.query({ '#h': [id] }, { '#d': [id] })
    expect(left).toMatchObject([{ kind: 9008, pubkey: hall.relayPubkey }])
    expect(left[0]!.created_at).toBeGreaterThan(metadata!.created_at)
    await expect(makeChannel(hall, { id })).rejects.toThrow('409 conflict: id: a deleted group had this id')
  })

  it('leaves nothing behind in a dry run', async () => {
    const { result } = await hall.owner.act('channels.create', { name: 'trial' }, { dryRun: 'true' })
    expect(await viewOf(hall.owner, result.id)).toBeUndefined()
    expect(await (await hall.owner.connect()).query({ '#d': [result.id] })).toEqual([])
  })
})
