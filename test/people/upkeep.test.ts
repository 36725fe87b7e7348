import { describe, expect, test } from 'vitest'
import { ENGINES } from '../support/storage.ts'
import { socketOf, useGuilds } from './guild.ts'

describe.each(ENGINES)('reports, emojis and stats on %s', engine => {
  const newGuild = useGuilds(engine)

  test('a report is listed until it is resolved or its event is judged', async () => {
    const { owner, member } = await newGuild()
    const [mod, reporter] = [await member('mod'), await member()]
    const channel = await owner.act('channels.create', { name: 'board', readPermission: 'admin' })
    const [open, secret] = [
      owner.sign({ content: 'buy now' }),
      owner.sign({ kind: 9, content: 'hush', tags: [['h', channel.id]] }),
    ]
    const reports = [open, secret].map(({ id, pubkey }, index) =>
      reporter.sign({
        kind: 1984,
        content: '=1+1',
        created_at: open.created_at - index,
        tags: [
          ['e', id, 'spam'],
          ['p', pubkey],
        ],
      }),
    )
    const socket = await socketOf(owner)
    for (const event of [open, secret, ...reports]) expect((await socket.publish(event)).ok).toBe(true)

    expect((await mod.act('reports.list')).reports).toMatchObject([
      {
        reporterPubkey: reporter.pubkey,
        eventId: open.id,
        type: 'spam',
        status: 'open',
        event: { content: 'buy now' },
      },
      { eventId: secret.id, event: null },
    ])
    expect(await mod.act('reports.list', {}, { format: 'csv' })).toContain(",spam,'=1+1,")
    const waiting = async () => (await mod.rpc('listeventsneedingmoderation')).body.result
    await mod.act('reports.resolve', { id: reports[1]!.id, reason: 'harmless' })
    expect(await waiting()).toEqual([{ id: open.id, reason: 'spam: =1+1' }])
    await expect(mod.act('reports.resolve', { id: reports[1]!.id })).rejects.toThrow(/409/)
    await expect(mod.act('reports.resolve', { id: open.id })).rejects.toThrow(/404/)
    await owner.rpc('banevent', open.id)
    expect(await waiting()).toEqual([])
    expect((await mod.act('reports.list', { offset: 1 })).reports).toMatchObject([
      { resolvedBy: mod.pubkey, note: 'harmless' },
    ])
  })

  test('members list emojis and GIFs, and the emojis are a NIP-30 set', async () => {
    const { owner, member } = await newGuild()
    const person = await member()
    const wool = { name: 'wool', url: 'https://pictures.example/wool.png' }
    await owner.act('emojis.add', wool)
    const gif = await owner.act('gifs.add', wool)
    await expect(owner.act('emojis.add', wool)).rejects.toThrow(/409/)
    await expect(owner.act('emojis.add', { ...wool, name: 'two words' })).rejects.toThrow(/400.*name/)
    await expect(owner.act('gifs.add', { name: 'x', url: 'javascript:alert(1)' })).rejects.toThrow(/400.*url/)
    const socket = await socketOf(person)
    const set = async () => (await socket.query({ kinds: [30030] }))[0]?.tags.filter(([name]) => name === 'emoji')
    await expect.poll(set).toEqual([['emoji', wool.name, wool.url]])

    await expect(owner.act('emojis.remove', { id: gif.id })).rejects.toThrow(/404/)
    await owner.act('emojis.remove', { id: 'wool' })
    expect([await person.act('emojis.list'), await person.act('gifs.list')]).toEqual([{ emojis: [] }, { gifs: [gif] }])
    await expect.poll(set).toEqual([])
  })

  test('stats count by category and by day', async () => {
    const { owner, member } = await newGuild()
    const role = await owner.act('roles.create', { name: 'dyers' })
    const { id: categoryId } = await owner.act('categories.create', { name: 'Crafts', roleIds: [role.id], position: 1 })
    await owner.act('categories.create', { name: 'Empty', position: 2 })
    const socket = await socketOf(owner)
    for (const [name, inside] of [
      ['vat', categoryId],
      ['porch', null],
    ]) {
      const { id } = await owner.act('channels.create', { name, categoryId: inside })
      await socket.publish(owner.sign({ kind: 9, tags: [['h', id]] }))
    }
    await (await member()).act('requests.create', { categoryId })

    const { totals, categories, daily } = await owner.act('stats', { days: 7 })
    expect(totals).toMatchObject({ channels: 2, members: 2, pendingRequests: 1, recentMessages: 2 })
    expect(categories).toMatchObject([
      {
        name: 'Crafts',
        channels: 1,
        members: 1,
        pendingRequests: 1,
        recentMessages: 1,
        lastActivityAt: expect.any(Number),
      },
      { name: 'Empty', channels: 0, members: 2, pendingRequests: 0, recentMessages: 0, lastActivityAt: null },
    ])
    const sum = (field: string) => daily.reduce((total: number, day: any) => total + day[field], 0)
    expect([daily.length, sum('messages'), sum('joins')]).toEqual([7, 2, 1])
    expect(await owner.act('stats', {}, { format: 'csv' })).toContain(`${categoryId},Crafts,1,1,1,1,`)
  })
})
