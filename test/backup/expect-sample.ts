import { expect } from 'vitest'
import { FILE_TEXT, samplePeople, type Sample } from './sample.ts'

async function infoOf(url: string): Promise<any> {
  return (await fetch(url, { headers: { accept: 'application/nostr+json' } })).json()
}

/** Checks, as its users would, that a server holds all that `fillSample` put in. */
export async function expectSample(url: string, sample: Sample): Promise<void> {
  const { owner, insider, outsider, banned } = samplePeople(url)
  const { note, secret, reaction, deleted, removed, elsewhere } = sample.events
  const annexUrl = `${url}/c/${sample.second.slug}`

  expect(await infoOf(url)).toMatchObject({ self: sample.relayPubkey, name: 'Ñandú 🤙' })
  expect(await infoOf(annexUrl)).toMatchObject({ self: sample.second.pubkey })
  expect(await owner.act('identities.export', { npub: sample.bot.npub })).toMatchObject(sample.bot)
  expect(await insider.act('auth.me')).toMatchObject({ role: 'member', roleIds: [sample.roleId] })
  expect(await banned.attempt('invites.redeem', { code: sample.inviteCode })).toMatchObject({ status: 403 })
  expect(await owner.act('invites.list')).toMatchObject({ invites: [{ code: sample.inviteCode }] })
  expect(await owner.act('audit.list', { action: 'members.ban' })).toMatchObject({ actions: [{ reason: 'spam' }] })
  expect(await insider.http('GET', `/${sample.fileHash}`)).toMatchObject({ status: 200, body: FILE_TEXT })

  const sockets = await Promise.all([insider.connect(), outsider.connect(), owner.at(annexUrl).connect()])
  const [inside, outside, annex] = sockets
  const everything = { ids: Object.values(sample.events).map(({ id }) => id) }
  expect(new Set(await inside.query(everything))).toEqual(new Set([note, secret, reaction]))
  expect(await outside.query(everything)).toEqual([note])
  expect(await annex.query(everything)).toEqual([elsewhere])
  expect(await outside.query({ search: 'marmalade', '#t': ['jam'] })).toEqual([note])
  for (const buried of [deleted, removed]) expect(await inside.publish(buried)).toMatchObject({ ok: false })
  for (const socket of sockets) socket.close()
}

/** Checks that new rows get new ids. It changes the server. */
export async function expectFreshIds(url: string, sample: Sample): Promise<void> {
  const { owner } = samplePeople(url)
  const made = await owner.act('servers.create', { name: 'Newcomer' })
  expect(Number(made.id)).toBe(Number(sample.deletedCommunityId) + 1)
  expect((await owner.act('audit.list')).actions[0]).toMatchObject({ action: 'servers.create' })
}
