import { npubEncode } from 'nostr-tools/nip19'
import { finalizeEvent, generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { createClient, type ApiClient } from '../../src/nostr/api/client.ts'
import { RelayClient } from '../../src/nostr/relay/client.ts'
import { keySigner } from '../../src/nostr/signer.ts'
import { unixNow } from '../../src/nostr/time.ts'
import type { EventTemplate, NostrEvent } from '../../src/nostr/types.ts'
import { CAST, CATEGORIES, ROLES, TALK, type Character, type Line } from './content.ts'

const SECONDS_BETWEEN_LINES = 170

interface Stage {
  owner: ApiClient
  pubkeyOf: (name: Character) => string
  publish: (name: Character, draft: Partial<EventTemplate>) => Promise<NostrEvent>
}

/** Fills a new community through its public doors, and gives an invite link. */
export async function fillCommunity(url: string, ownerKey: Uint8Array): Promise<string> {
  const keys = new Map<Character, Uint8Array>([['Heron', ownerKey]])
  function keyOf(name: Character): Uint8Array {
    const key = keys.get(name) ?? generateSecretKey()
    keys.set(name, key)
    return key
  }
  const clientOf = (name: Character): ApiClient => createClient({ url, signer: keySigner(keyOf(name)) })
  const relay = new RelayClient(url.replace(/^http/, 'ws'))
  const stage: Stage = {
    owner: clientOf('Heron'),
    pubkeyOf: name => getPublicKey(keyOf(name)),
    async publish(name, draft) {
      const event = finalizeEvent({ kind: 0, content: '', tags: [], created_at: unixNow(), ...draft }, keyOf(name))
      await relay.publish(event)
      return event
    },
  }
  const { owner } = stage

  const roleIds = await addPeople(stage)
  for (const { name, role, channels } of CATEGORIES) {
    const { id: categoryId } = await owner.call('categories.create', {
      name,
      roleIds: role ? [roleIds.get(role) ?? role] : [],
    })
    for (const channel of channels) await owner.call('channels.create', { ...channel, id: channel.name, categoryId })
    if (role === 'Maker')
      await clientOf('Finch').call('requests.create', {
        categoryId,
        message: 'A sample request: may I borrow a chisel?',
      })
  }
  for (const [channelId, lines] of Object.entries(TALK)) await speak(stage, channelId, lines)
  relay.close()

  const description = 'A sample community of makers and gardeners. Nobody here is real, and nothing is kept.'
  await owner.call('server.edit', { name: 'Demo Guild', description, landingChannelId: 'general' })
  await owner.call('server.join-mode', { joinMode: 'approval' })
  return (await owner.call('invites.create', {})).url
}

/** Gives the roles' ids by name. */
async function addPeople({ owner, pubkeyOf, publish }: Stage): Promise<Map<string, string>> {
  const roleIds = new Map<string, string>()
  for (const [name, color] of Object.entries(ROLES))
    roleIds.set(name, (await owner.call('roles.create', { name, color })).id)
  for (const name of Object.keys(CAST) as Character[]) {
    const pubkey = pubkeyOf(name)
    await owner.call('members.add', { pubkey })
    for (const role of CAST[name]) await owner.call('roles.assign', { id: roleIds.get(role) ?? role, pubkey })
    await publish(name, {
      content: JSON.stringify({ name: `${name} (sample)`, about: 'A sample member, made by the demo.' }),
    })
  }
  await owner.call('members.role', { pubkey: pubkeyOf('Otter'), role: 'mod' })
  return roleIds
}

async function speak({ owner, pubkeyOf, publish }: Stage, channelId: string, lines: Line[]): Promise<void> {
  const said: NostrEvent[] = []
  const h = ['h', channelId]
  for (const { by, text, title, answers = -1, reactions = {}, pinned } of lines) {
    const parent = said[answers]
    const tags = [h, ...(title ? [['title', title]] : []), ...(parent ? tagsAnswering(parent) : [])]
    const content = text.replace(/@(\w+)/g, (_, name: Character) => {
      tags.push(['p', pubkeyOf(name)])
      return `nostr:${npubEncode(pubkeyOf(name))}`
    })
    const kind = title ? 11 : parent?.kind === 11 ? 1111 : 9
    const created_at = unixNow() - (lines.length - said.length) * SECONDS_BETWEEN_LINES
    const event = await publish(by, { kind, content, tags, created_at })
    said.push(event)
    for (const [emoji, names] of Object.entries(reactions)) {
      for (const name of names)
        await publish(name, { kind: 7, content: emoji, tags: [h, ['e', event.id], ['p', event.pubkey]] })
    }
    if (pinned) await owner.call('channels.pin', { id: channelId, messageId: event.id })
  }
}

function tagsAnswering({ id, kind, pubkey }: NostrEvent): string[][] {
  if (kind === 9)
    return [
      ['q', id],
      ['p', pubkey],
    ]
  const scope = Object.entries({ e: id, k: String(kind), p: pubkey })
  return scope.flatMap(([name, value]) => [
    [name.toUpperCase(), value],
    [name, value],
  ])
}
