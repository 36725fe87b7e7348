import { describe, expect, it } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { startHall } from '../support/hall.ts'
import { ENGINES } from '../support/storage.ts'
import { chat, listOf, makeChannel, sharedHall, viewOf } from './support.ts'

describe.each(ENGINES)('messages on %s', engine => {
  const hall = sharedHall({ engine })

  it('pages through messages of one second without loss', async () => {
    const [member, id] = [await hall.member(), await makeChannel(hall)]
    const created_at = unixNow()
    const sent = [...'abcde'].map(content => member.sign({ kind: 9, content, created_at, tags: [['h', id]] }))
    for (const signedEvent of sent) await member.act('channels.post', { id, signedEvent })

    const seen: string[] = []
    let cursor: string | undefined
    do {
      const page = await member.act('channels.messages', { id, limit: 2, cursor })
      seen.push(...page.messages.map((message: any) => message.content))
      cursor = page.nextCursor ?? undefined
    } while (cursor)
    expect(seen.sort()).toEqual([...'abcde'])
  })

  it('takes only a message that the caller signed for this channel', async () => {
    const [member, id, forum] = [
      await hall.member(),
      await makeChannel(hall),
      await makeChannel(hall, { type: 'forum' }),
    ]
    const post = (channel: string, signedEvent: object) => member.act('channels.post', { id: channel, signedEvent })
    await expect(post(id, chat(hall.owner, id))).rejects.toThrow('403 restricted: signedEvent: must be signed by')
    await expect(post(id, chat(member, forum))).rejects.toThrow('400 invalid: signedEvent: needs the tag')
    await expect(post(forum, chat(member, forum))).rejects.toThrow('a forum channel takes kind 11')
    await expect(post(id, { ...chat(member, id), content: 'changed' })).rejects.toThrow('400 invalid')
    await expect(post(id, {})).rejects.toThrow('400 invalid')
    expect((await member.act('channels.messages', { id })).messages).toEqual([])
    expect(await post(forum, member.sign({ kind: 11, tags: [['h', forum]] }))).toMatchObject({ kind: 11 })
  })

  it.each([
    [{ writePermission: 'mod' }, 'writing needs the rank mod'],
    [{ archived: true }, 'the channel is archived'],
  ])('keeps a channel with %j read-only by both doors', async (options, obstacle) => {
    const [member, id] = [await hall.member(), await makeChannel(hall, options)]
    await expect(member.act('channels.post', { id, signedEvent: chat(member, id) })).rejects.toThrow(obstacle)
    expect((await (await member.connect()).publish(chat(member, id))).reason).toBe(`restricted: ${obstacle}`)
    expect(await viewOf(member, id)).toMatchObject({ canRead: true, canWrite: false })
  })

  it('lets visitors read only while the community is public', async () => {
    const own = await startHall({ engine })
    const [id, locked] = [await makeChannel(own), await makeChannel(own, { readPermission: 'members' })]
    const paths = ['/api/channels', `/api/channels/${id}/messages`, `/api/channels/${locked}/messages`]
    const statuses = (get: (path: string) => Promise<{ status: number }>) =>
      Promise.all(paths.map(async path => (await get(path)).status))
    const signedOut = (path: string) => fetch(own.url + path)
    expect(await statuses(signedOut)).toEqual([401, 401, 401])
    expect(await statuses(path => own.stranger().http('GET', path))).toEqual([403, 403, 403])
    await own.owner.act('config.set', { read_access: 'public' })
    expect(await statuses(signedOut)).toEqual([200, 200, 403])
    await own.owner.act('config.set', { nip42_auth_required: true })
    expect(await statuses(signedOut)).toEqual([401, 401, 401])
  })

  it('announces, pins and unpins', async () => {
    const [member, mod, id] = [await hall.member(), await hall.member('mod'), await makeChannel(hall)]
    const notice = await hall.owner.act('channels.announce', { id, content: 'Be kind', pin: true })
    expect(notice.authorPubkey).toBe(hall.relayPubkey)
    const { id: messageId } = await member.act('channels.post', { id, signedEvent: chat(member, id) })

    await expect(member.act('channels.pin', { id, messageId })).rejects.toThrow(
      '403 restricted: this needs the rank mod',
    )
    await expect(mod.act('channels.pin', { id: await makeChannel(hall), messageId })).rejects.toThrow('404')
    await mod.act('channels.pin', { id, messageId })
    expect((await viewOf(member, id)).pins).toEqual([notice.id, messageId])
    await mod.act('channels.unpin', { id, messageId: notice.id })
    expect(await listOf(await member.connect(), 39005, id)).toEqual([['e', messageId]])
  })

  it('deletes a message for good, unpins it and tells group clients', async () => {
    const [member, mod, id] = [await hall.member(), await hall.member('mod'), await makeChannel(hall)]
    const socket = await member.connect()
    const spam = chat(member, id)
    await socket.publish(spam)
    await mod.act('channels.pin', { id, messageId: spam.id })
    await mod.act('messages.delete', { id: spam.id, reason: 'spam' })

    expect(await socket.query({ ids: [spam.id] })).toEqual([])
    expect((await socket.publish(spam)).ok).toBe(false)
    expect(await listOf(socket, 39005, id)).toEqual([])
    expect(await socket.query({ kinds: [9005], '#e': [spam.id] })).toHaveLength(1)
    expect((await mod.act('audit.list')).actions[0]).toMatchObject({
      action: 'messages.delete',
      targetPubkey: member.pubkey,
      reason: 'spam',
    })
  })

  it("lets no mod delete a higher rank's words, nor anyone the relay's lists", async () => {
    const [mod, id] = [await hall.member('mod'), await makeChannel(hall)]
    const message = await hall.owner.act('channels.post', { id, signedEvent: chat(hall.owner, id) })
    const notice = await hall.owner.act('channels.announce', { id, content: 'Hello' })
    const [metadata] = await (await mod.connect()).query({ kinds: [39000], '#d': [id] })
    expect((await mod.attempt('messages.delete', { id: message.id })).status).toBe(403)
    expect((await mod.attempt('messages.delete', { id: notice.id })).status).toBe(403)
    expect((await hall.owner.attempt('messages.delete', { id: metadata!.id })).status).toBe(403)
    expect((await hall.owner.attempt('messages.delete', { id: notice.id })).status).toBe(200)
  })
})
