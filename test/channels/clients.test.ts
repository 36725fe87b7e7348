import { AuthStatus, Pool, publishOne, PublishStatus, requestOne } from '@welshman/net'
import * as welshman from '@welshman/util'
import * as nip29 from 'nostr-tools/nip29'
import { SimplePool, useWebSocketImplementation } from 'nostr-tools/pool'
import { describe, expect, it, onTestFinished } from 'vitest'
import WebSocket from 'ws'
import type { EventTemplate } from '../../src/nostr/types.ts'
import type { Hall } from '../support/hall.ts'
import type { Key } from '../support/keys.ts'
import { ENGINES } from '../support/storage.ts'
import { makeChannel, sharedHall, viewOf } from './support.ts'

useWebSocketImplementation(WebSocket)

/** The calls that Flotilla makes, on welshman's own sockets. */
async function flotilla(hall: Hall, key: Key) {
  const relay = welshman.normalizeRelayUrl(hall.wsUrl)
  const context = { pool: new Pool() }
  onTestFinished(() => context.pool.clear())
  const socket = context.pool.get(relay)
  socket.attemptToOpen()
  await expect.poll(() => socket.auth.status).toBe(AuthStatus.Requested)
  await socket.auth.doAuth(async template => key.sign(template))
  await expect.poll(() => socket.auth.status).toBe(AuthStatus.Ok)
  return {
    socket,
    async send(template: EventTemplate) {
      const { status, detail } = await publishOne({ event: key.sign(template), relay, context, timeout: 60_000 })
      return status === PublishStatus.Success ? 'ok' : detail
    },
    load: (filter: welshman.Filter) => requestOne({ relay, context, filters: [filter], autoClose: true }),
  }
}

describe.each(ENGINES)('welshman on %s', engine => {
  const hall = sharedHall({ engine })

  it('joins by invite, makes a room, renames it, chats and bans', async () => {
    const newcomer = hall.stranger()
    const [admin, guest] = await Promise.all([flotilla(hall, hall.owner), flotilla(hall, newcomer)])
    const [invite] = await admin.load({ kinds: [welshman.RELAY_INVITE] })
    const claim = ['claim', welshman.getTagValue('claim', invite!.tags)!]
    expect(await guest.send(welshman.makeEvent(welshman.RELAY_JOIN, { tags: [claim] }))).toBe('ok')

    const save = async (room: welshman.RoomMeta) => [
      await admin.send(welshman.makeRoomCreateEvent(room)),
      await admin.send(welshman.makeRoomEditEvent(room)),
      await admin.send(welshman.makeRoomJoinEvent(room)),
    ]
    const room = welshman.makeRoomMeta({ name: 'Back room', isPrivate: true, isRestricted: true })
    const loadRoom = async () => welshman.readRoomMeta((await guest.load({ kinds: [39000], '#d': [room.h] }))[0]!)
    expect(await save(room)).toEqual(['ok', 'ok', 'duplicate: already a member'])
    expect(await save({ ...(await loadRoom()), name: 'Snug' })).toEqual([
      'duplicate: group already exists',
      'ok',
      'duplicate: already a member',
    ])
    expect(await loadRoom()).toMatchObject({ name: 'Snug', isPrivate: true, isRestricted: true })

    const hello = welshman.makeEvent(welshman.MESSAGE, { content: 'Hello', tags: [['h', room.h]] })
    expect(await guest.send(hello)).toMatch(/^restricted: /)
    expect(await guest.send(welshman.makeRoomJoinEvent(room))).toBe('ok')
    expect(await guest.send(hello)).toBe('ok')
    expect(await admin.load({ kinds: [welshman.MESSAGE], '#h': [room.h] })).toMatchObject([{ content: 'Hello' }])

    const url = `${hall.url}/`
    const request = { method: welshman.ManagementMethod.BanPubkey, params: [newcomer.pubkey, 'spam'] }
    const token = hall.owner.sign(await welshman.makeHttpAuth(url, 'POST', JSON.stringify(request)))
    expect(await welshman.sendManagementRequest(url, request, token)).toMatchObject({ result: true })
    await expect.poll(() => guest.socket.status).toBe('closed')
    const [members] = await admin.load({ kinds: [welshman.ROOM_MEMBERS], '#d': [room.h] })
    expect(welshman.getPubkeyTagValues(members!.tags)).toEqual([hall.owner.pubkey])
  })

  it('renames a category of several channels, which keep their order', async () => {
    const { id } = await hall.owner.act('categories.create', { name: 'Crew' })
    const children = [await makeChannel(hall, { categoryId: id }), await makeChannel(hall, { categoryId: id })]
    const admin = await flotilla(hall, hall.owner)
    const load = async () => (await admin.load({ kinds: [39000], '#d': [id] }))[0]!
    await expect.poll(async () => welshman.getTagValues('child', (await load()).tags)).toEqual(children)

    expect(await admin.send(welshman.makeRoomEditEvent({ ...welshman.readRoomMeta(await load()), name: 'Deck' }))).toBe(
      'ok',
    )
    const { categories } = await hall.owner.act('channels.list')
    expect(categories).toMatchObject([{ name: 'Deck', channels: children.map(id => ({ id })) }])
  })
})

describe.each(ENGINES)('nostr-tools on %s', engine => {
  const hall = sharedHall({ engine, open: true })

  it('makes, edits, joins, loads and deletes a group', async () => {
    const pool = new SimplePool()
    onTestFinished(() => pool.destroy())
    const visitor = hall.stranger()
    const [socket, visiting] = [await hall.owner.connect(), await visitor.connect()]
    const send = async (template: EventTemplate) =>
      expect(await socket.publish(hall.owner.sign(template))).toEqual({ ok: true, reason: '' })
    const load = () => nip29.loadGroup({ pool, groupReference: { id: 'pizza', host: hall.wsUrl } })

    await send(nip29.generateCreateGroupEventTemplate('pizza'))
    const group = await load()
    const changes = { name: 'Pizza Lovers', about: 'Crust', picture: 'https://example.com/p.png', isRestricted: true }
    await send(nip29.generateEditGroupMetadataEventTemplate({ ...group, metadata: { ...group.metadata, ...changes } }))
    expect((await visiting.publish(visitor.sign(nip29.generateGroupJoinRequestEventTemplate('pizza')))).ok).toBe(true)

    const { metadata, admins, members } = await load()
    expect(metadata).toMatchObject({ ...changes, pubkey: hall.relayPubkey })
    expect(admins).toEqual([{ pubkey: hall.owner.pubkey, label: 'admin', permissions: [] }])
    expect(members?.map(member => member.pubkey).sort()).toEqual([hall.owner.pubkey, visitor.pubkey].sort())
    expect(await viewOf(visitor, 'pizza')).toMatchObject({ name: 'Pizza Lovers', canWrite: true })

    await send(nip29.generateDeleteGroupEventTemplate('pizza'))
    await expect(load()).rejects.toThrow('not found')
  })
})
