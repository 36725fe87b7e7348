import { verifyEvent } from 'nostr-tools/pure'
import { describe, expect, test } from 'vitest'
import { tagValue } from '../../src/nostr/tags.ts'
import { unixNow } from '../../src/nostr/time.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'
import { inAnHour, passTwoHours } from './clock.ts'
import { socketOf, useGuilds } from './guild.ts'

async function claim(person: Person, code: string) {
  return (await socketOf(person)).publish(person.sign({ kind: 28934, tags: [['-'], ['claim', code]] }))
}

describe.each(ENGINES)('joining on %s', engine => {
  const newGuild = useGuilds(engine)

  test('an invite admits with its roles and channel, and its code stays out of the audit log', async () => {
    const { owner, stranger, url, roleNamesOf } = await newGuild()
    const role = await owner.act('roles.create', { name: 'dyers' })
    const channel = await owner.act('channels.create', { name: 'vat', readPermission: 'members' })
    const { code, ...invite } = await owner.act('invites.create', {
      roleIds: [role.id],
      channelId: channel.id,
      code: 'wool & dye',
    })
    expect(invite.url).toBe(`${url}/invite/wool%20%26%20dye`)
    const page = await (await fetch(`${url}/api/invites/${encodeURIComponent(code)}`)).json()
    expect(page).toMatchObject({ status: 'active', community: { name: 'Weavers' }, roles: [{ name: 'dyers' }] })

    const person = stranger()
    expect(await person.act('invites.redeem', { code })).toEqual({
      joined: true,
      roleIds: [role.id],
      channelId: channel.id,
    })
    expect(await person.act('invites.redeem', { code })).toMatchObject({ joined: false, roleIds: [] })
    expect(await roleNamesOf(person)).toEqual(['dyers'])
    expect(await owner.act('access.explain', { pubkey: person.pubkey, channelId: channel.id })).toMatchObject({
      read: true,
    })
    expect((await owner.act('invites.list')).invites).toMatchObject([{ code, uses: 1 }])

    await owner.act('invites.revoke', { code })
    await expect(stranger().act('invites.redeem', { code })).rejects.toThrow(/403.*invalid invite code/)
    const { actions } = await owner.act('audit.list')
    expect(actions.filter((entry: any) => entry.target === invite.id)).toHaveLength(4)
    expect(JSON.stringify(actions)).not.toContain('wool')
  })

  test('a one-use invite admits one of many racers, by either door', async () => {
    const { owner, stranger } = await newGuild()
    const { code } = await owner.act('invites.create', { maxUses: 1 })
    const byRest = async () => (await stranger().attempt('invites.redeem', { code })).status === 200
    const byEvent = async () => (await claim(stranger(), code)).ok
    const outcomes = await Promise.all(Array.from({ length: 12 }, (_, index) => (index % 2 ? byRest() : byEvent())))
    expect(outcomes.filter(Boolean)).toHaveLength(1)
    expect(await owner.act('members.count')).toEqual({ total: 2 })
    expect(await stranger().act('invites.show', { code })).toMatchObject({ status: 'used-up' })
  })

  test('an invite works in its own community alone, and until it expires', async () => {
    const [{ owner, stranger }, other] = [await newGuild(), await newGuild()]
    await expect(owner.act('invites.create', { expiresAt: 5 })).rejects.toThrow('expiresAt: is in the past')
    await expect(owner.act('invites.create', { roleIds: ['none'] })).rejects.toThrow(/404.*role/)
    const { code } = await owner.act('invites.create', { expiresAt: inAnHour() })
    await expect(other.stranger().act('invites.redeem', { code })).rejects.toThrow(/invalid invite code/)
    passTwoHours()
    await expect(stranger().act('invites.redeem', { code })).rejects.toThrow(/invite code is expired/)
  })

  test('NIP-43: probes, bad claims, joining and leaving', async () => {
    const { owner, stranger, rowOf } = await newGuild()
    const person = stranger()
    for (const code of ['', 'wrong', 'x'.repeat(300), 'a\0b']) {
      expect(await claim(person, code)).toEqual({
        ok: false,
        reason: expect.stringMatching(/^restricted: .*invite code/),
      })
    }
    await owner.rpc('createclaim', 'spindle')
    expect((await owner.rpc('listclaims')).body.result).toEqual(['spindle'])
    expect(await claim(person, 'spindle')).toEqual({ ok: true, reason: 'info: welcome to Weavers' })
    await owner.rpc('deleteclaim', 'spindle')
    expect((await owner.rpc('listclaims')).body.result).toEqual([])
    for (const code of ['', 'spindle'])
      expect(await claim(person, code)).toEqual({ ok: true, reason: expect.stringMatching(/^duplicate: /) })

    const socket = await socketOf(person)
    expect((await socket.publish(person.sign({ kind: 28936, created_at: unixNow() - 1800 }))).reason).toMatch(/clock/)
    expect((await socket.publish(person.sign({ kind: 28936 }))).ok).toBe(true)
    expect(await rowOf(person)).toBeUndefined()
    await owner.act('server.join-mode', { joinMode: 'open' })
    expect((await claim(person, '')).ok).toBe(true)
    expect(await rowOf(person)).toMatchObject({ role: 'member' })
  })

  test('a REQ for 28935 gives a fresh claim to those who may invite', async () => {
    const { member, stranger } = await newGuild()
    const socket = await socketOf(await member('admin'))
    const claims = [...(await socket.query({ kinds: [28935] })), ...(await socket.query({ kinds: [28935] }))]
    expect(claims.map(event => verifyEvent(event))).toEqual([true, true])
    const [first, second] = claims.map(event => tagValue(event, 'claim')!)
    expect(first).not.toBe(second)
    expect((await claim(stranger(), first!)).ok).toBe(true)
    expect(await (await socketOf(await member('mod'))).query({ kinds: [28935] })).toEqual([])
  })

  test('a request for the community is filed once, rejected with a reason, and approved on a second try', async () => {
    const { owner, stranger, rowOf } = await newGuild()
    const person = stranger()
    await stranger().act('requests.create')
    const { id } = await person.act('requests.create', { message: 'hello' })
    expect(await person.act('requests.create')).toMatchObject({ id, message: 'hello', status: 'pending' })
    await owner.act('requests.reject', { id, reason: 'say more' })
    expect((await person.act('requests.mine')).requests).toMatchObject([{ id, status: 'rejected', reason: 'say more' }])
    await expect(owner.act('requests.approve', { id })).rejects.toThrow(/409.*already rejected/)

    await owner.act('requests.approve', { id: (await person.act('requests.create', { message: 'I weave' })).id })
    expect(await rowOf(person)).toMatchObject({ role: 'member' })
    await expect(person.act('requests.create')).rejects.toThrow(/409/)
    const { requests, total } = await owner.act('requests.list', { status: 'pending' })
    expect(total).toBe(1)
    await owner.act('members.add', { pubkey: requests[0].pubkey })
    expect((await owner.act('requests.list', { status: 'pending' })).total).toBe(0)
  })

  test('approval gives the role that opens a category or channel, and nothing once it is gone', async () => {
    const { owner, member, stranger, roleNamesOf } = await newGuild()
    const roleIds = []
    for (const name of ['dyers', 'spinners']) roleIds.push((await owner.act('roles.create', { name })).id)
    const { id: categoryId } = await owner.act('categories.create', { name: 'Crafts', roleIds })
    const { id: channelId } = await owner.act('channels.create', { name: 'vat', categoryId, readPermission: 'members' })
    const [first, second, late] = [await member(), stranger(), await member()]
    await owner.act('requests.approve', { id: (await first.act('requests.create', { categoryId })).id })
    await owner.act('requests.approve', {
      id: (await second.act('requests.create', { channelId })).id,
      roleId: roleIds[1],
    })
    expect([await roleNamesOf(first), await roleNamesOf(second)]).toEqual([['dyers'], ['spinners']])
    expect(await owner.act('access.explain', { pubkey: second.pubkey, channelId })).toMatchObject({ read: true })

    const { id } = await late.act('requests.create', { categoryId })
    await owner.act('categories.delete', { id: categoryId })
    await expect(owner.act('requests.approve', { id })).rejects.toThrow(/404/)
    expect(await roleNamesOf(late)).toEqual([])
    await expect(late.act('requests.create', { categoryId })).rejects.toThrow(/404/)
  })

  test('the welcome bot greets each newcomer in its channel and language until it is turned off', async () => {
    const { owner, member } = await newGuild()
    const { id } = await owner.act('channels.create', { name: 'porch' })
    const socket = await socketOf(owner)
    await socket.subscribe('porch', { kinds: [9], '#h': [id] })
    await owner.act('server.edit', { welcomeChannelId: id })
    const first = await member()
    await owner.act('members.add', { pubkey: first.pubkey })
    await owner.act('server.edit', { welcomeLocale: 'es' })
    await owner.act('bots.set', { type: 'welcome', enabled: true, displayName: 'Portero' })
    const second = await member()
    await owner.act('bots.set', { type: 'welcome', enabled: false })
    await member()
    expect((await socket.delivered('porch')).map(event => [event.content, tagValue(event, 'bot')])).toEqual([
      [`Welcome to Weavers, nostr:${first.npub} 👋`, 'Welcome bot'],
      [`Te damos la bienvenida a Weavers, nostr:${second.npub} 👋`, 'Portero'],
    ])
    expect((await owner.act('bots.list')).bots).toEqual([
      { type: 'welcome', enabled: false, displayName: 'Portero', avatarUrl: null },
    ])
  })
})
