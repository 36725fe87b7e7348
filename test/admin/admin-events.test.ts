import { decrypt, encrypt, getConversationKey } from 'nostr-tools/nip44'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'

describe.each(ENGINES)('admin events on %s', engine => {
  let hall: Hall
  beforeAll(async () => void (hall = await openHall({ engine })))
  afterAll(() => hall.close())

  async function openConsole(person: Person) {
    const key = getConversationKey(person.secret, hall.relayPubkey)
    const socket = await person.connect()
    onTestFinished(() => socket.close())
    await socket.subscribe('answers', { kinds: [23456, 23457] })
    const seal = (command: unknown, created_at = unixNow()) => {
      const content = encrypt(JSON.stringify(command), key)
      return person.sign({ kind: 23456, created_at, tags: [['p', hall.relayPubkey]], content })
    }
    async function send(command: unknown, event = seal(command)) {
      expect(await socket.publish(event)).toEqual({ ok: true, reason: '' })
      const answer = await socket.next('answers')
      const tags = [
        ['p', person.pubkey],
        ['e', event.id],
      ]
      expect(answer).toMatchObject({ kind: 23457, pubkey: hall.relayPubkey, tags })
      return JSON.parse(decrypt(answer.content, key))
    }
    return { socket, seal, send }
  }

  test('a command that nests too deeply is refused', async () => {
    const { send } = await openConsole(hall.owner)
    const value = JSON.parse('['.repeat(100) + ']'.repeat(100))
    expect(await send(['relay_name', value])).toMatchObject({ code: 'invalid', error: expect.stringMatching(/deeper/) })
  })

  test('the short forms run as actions and are audited', async () => {
    const { send } = await openConsole(hall.owner)
    const [spammer, friend, eventId] = [await hall.member(), hall.stranger(), 'ab'.repeat(32)]
    const rules = async () => (await hall.owner.act('rules.list')).map((rule: any) => `${rule.effect} ${rule.value}`)

    expect(await send(['blacklist', 'pubkey', spammer.pubkey])).toMatchObject({ status: 'success' })
    await send(['whitelist', 'pubkey', friend.pubkey])
    await send(['blacklist', 'hash', eventId])
    expect((await rules()).sort()).toEqual(
      [`allow ${friend.pubkey}`, `deny ${eventId}`, `deny ${spammer.pubkey}`].sort(),
    )
    expect((await friend.act('auth.me')).role).toBe('member')
    await send(['whitelist', 'hash', eventId])
    expect(await rules()).not.toContain(`deny ${eventId}`)
    await send(['system_command', 'clear_all_auth_rules'])
    expect(await rules()).toEqual([])

    await send(['max_limit', '700'])
    expect(await send(['config.get'])).toMatchObject({ status: 'success', result: { max_limit: 700 } })
    const { actions } = await hall.owner.act('audit.list', { action: 'members.ban' })
    expect(actions).toMatchObject([{ door: 'admin-event', actorPubkey: hall.owner.pubkey, target: spammer.pubkey }])
  })

  test('a command above the rank, or a malformed one, is answered with its cause', async () => {
    const { send } = await openConsole(await hall.member('admin'))
    expect(await send(['relay_name', 'Mine'])).toMatchObject({ status: 'error', code: 'restricted' })
    for (const command of [{}, [], ['constructor'], ['blacklist', 'pubkey', 'nobody'], ['members.add', 7]]) {
      expect(await send(command)).toMatchObject({ status: 'error', code: 'invalid' })
    }
  })

  test('a stale, repeated or unreadable command does nothing', async () => {
    const { socket, seal, send } = await openConsole(hall.owner)
    const member = await hall.member()
    const command = ['members.mute', { pubkey: member.pubkey }]
    const event = seal(command)
    await send(command, event)
    await hall.owner.act('members.unmute', { pubkey: member.pubkey })

    expect((await socket.publish(event)).reason).toMatch(/^duplicate:/)
    expect((await socket.publish(seal(command, unixNow() - 400))).reason).toMatch(/^invalid:.*clock/)
    const plain = hall.owner.sign({ kind: 23456, tags: event.tags, content: JSON.stringify(command) })
    expect((await socket.publish(plain)).reason).toMatch(/^invalid:.*NIP-44/)
    expect((await member.act('auth.me')).muted).toBe(false)
  })

  test('commands and answers reach nobody else', async () => {
    const onlooker = await openConsole(hall.owner)
    await (await openConsole(await hall.member('admin'))).send(['members.list', { limit: 1 }])
    expect(await onlooker.socket.delivered('answers')).toEqual([])
    expect(await onlooker.socket.query({ kinds: [23456, 23457] })).toEqual([])
  })
})
