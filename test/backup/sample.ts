import { hash } from 'node:crypto'
import { unixNow } from '../../src/nostr/time.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { createKey, type Key } from '../support/keys.ts'
import { createPerson, type Person } from '../support/person.ts'

/** What `fillSample` was told by the server, as plain JSON. */
export interface Sample {
  relayPubkey: string
  second: { slug: string; pubkey: string }
  deletedCommunityId: string
  roleId: string
  inviteCode: string
  bot: { npub: string; nsec: string }
  fileHash: string
  events: Record<'note' | 'secret' | 'reaction' | 'deleted' | 'removed' | 'elsewhere', NostrEvent>
}

export const ODD_TEXT = 'marmalade ñ 🤙 \u2028 \0 \x01 "quoted" \\'
/** Longer than one read from the store. */
export const FILE_TEXT = 'The minutes of the guild.\n'.repeat(6000)

const keyNamed = (name: string): Key => createKey(hash('sha256', `sample ${name}`, 'buffer'))

export const SAMPLE_OWNER = keyNamed('owner')

export function samplePeople(url: string): Record<'owner' | 'insider' | 'outsider' | 'banned', Person> {
  const named = (name: string): Person => createPerson({ url }, keyNamed(name))
  return { owner: named('owner'), insider: named('insider'), outsider: named('outsider'), banned: named('banned') }
}

export async function publish(person: Person, ...events: NostrEvent[]): Promise<void> {
  const socket = await person.connect()
  const answers = await Promise.all(events.map(event => socket.publish(event)))
  socket.close()
  const refused = answers.find(({ ok }) => !ok)
  if (refused) throw new Error(refused.reason)
}

/** Blossom. Gives the file's hash. */
export async function upload(person: Person, text: string): Promise<string> {
  const sha256 = hash('sha256', text)
  const tags = [
    ['t', 'upload'],
    ['x', sha256],
    ['expiration', String(unixNow() + 600)],
  ]
  const authorization = `Nostr ${btoa(JSON.stringify(person.sign({ kind: 24242, content: 'Upload', tags })))}`
  const { status, body } = await person.http('PUT', '/upload', text, { authorization, 'content-type': 'text/plain' })
  if (status >= 400) throw new Error(`${status}: ${body.error}`)
  return sha256
}

/** Puts a little of everything into a new server whose owner is `SAMPLE_OWNER`. */
export async function fillSample(url: string, relayPubkey: string): Promise<Sample> {
  const { owner, insider, outsider, banned } = samplePeople(url)
  await owner.act('config.set', { relay_name: 'Ñandú 🤙' })
  for (const { pubkey } of [insider, outsider]) await owner.act('members.add', { pubkey })
  await owner.act('members.ban', { pubkey: banned.pubkey, reason: 'spam' })
  const role = await owner.act('roles.create', { name: 'Elders' })
  await owner.act('roles.assign', { id: role.id, pubkey: insider.pubkey })
  const channel = await owner.act('channels.create', {
    name: 'council',
    readPermission: 'roles',
    readRoleIds: [role.id],
  })
  const invite = await owner.act('invites.create')
  const { npub } = await owner.act('identities.create', { name: 'herald' })
  const { nsec } = await owner.act('identities.export', { npub })
  const second = await owner.act('servers.create', { name: 'Annex' })
  const doomed = await owner.act('servers.create', { name: 'Doomed' })
  await owner.at(doomed.url).act('server.delete')

  const secret = insider.sign({ kind: 9, content: 'for elders', tags: [['h', channel.id]] })
  const events = {
    note: insider.sign({ content: ODD_TEXT, tags: [['t', 'jam']] }),
    secret,
    reaction: insider.sign({ kind: 7, content: '+', tags: [['e', secret.id]] }),
    deleted: insider.sign({ content: 'deleted by its author' }),
    removed: insider.sign({ content: 'removed by a moderator' }),
    elsewhere: owner.sign({ content: 'in the annex' }),
  }
  const deletion = insider.sign({ kind: 5, tags: [['e', events.deleted.id]] })
  await publish(insider, events.note, secret, events.reaction, events.deleted, events.removed, deletion)
  await owner.act('messages.delete', { id: events.removed.id })
  await publish(owner.at(`${url}/c/${second.slug}`), events.elsewhere)

  return {
    relayPubkey,
    second: { slug: second.slug, pubkey: second.pubkey },
    deletedCommunityId: doomed.id,
    roleId: role.id,
    inviteCode: invite.code,
    bot: { npub, nsec },
    fileHash: await upload(insider, FILE_TEXT),
    events,
  }
}
