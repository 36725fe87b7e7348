import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import type { Action, Need } from '../../src/community/actions/define.ts'
import { describeAction } from '../../src/community/actions/describe.ts'
import { ACTIONS } from '../../src/features/list.ts'
import { requestFor } from '../../src/nostr/api/request.ts'
import { typesOf, type JsonSchema } from '../../src/nostr/api/spec.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { replyOf, type Person, type Reply } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'

/** Who may call, said apart from the server's own ladder. */
const ADMITTED: Record<Need, string[]> = {
  none: ['nobody', 'banned', 'stranger', 'foreign admin', 'member', 'mod', 'admin', 'owner', 'instance'],
  any: ['stranger', 'foreign admin', 'member', 'mod', 'admin', 'owner', 'instance'],
  member: ['member', 'mod', 'admin', 'owner', 'instance'],
  mod: ['mod', 'admin', 'owner', 'instance'],
  admin: ['admin', 'owner', 'instance'],
  owner: ['owner', 'instance'],
  instance: ['instance'],
}

/** The runner's refusals. A handler may still refuse for a cause of its own, such as someone else's identity. */
const BY_RANK = / needs (a sign-in|an owner of the instance|the rank)|^this key is banned here$/

type Samples = Record<string, unknown>

function sampleOf(schema: JsonSchema, name: string, samples: Samples): unknown {
  if (name in samples) return samples[name]
  if (schema.enum) return schema.enum[0]
  const [type] = typesOf(schema)
  if (type === 'object')
    return Object.fromEntries(
      (schema.required ?? []).map(field => [field, sampleOf(schema.properties?.[field] ?? {}, field, samples)]),
    )
  if (type === 'array') return schema.minItems ? [sampleOf(schema.items ?? {}, name.replace(/s$/, ''), samples)] : []
  if (type === 'integer' || type === 'number') return Math.max(1, Number(schema.minimum ?? 1))
  return type === 'boolean' ? true : schema.format === 'uri' ? 'https://example.com/sample.png' : 'sample'
}

describe.each(ENGINES)('every action by every rank on %s', engine => {
  let hall: Hall
  let url: string
  let callers: Record<string, Person | undefined>
  let samplesFor: (action: Action) => Samples

  beforeAll(async () => {
    hall = await openHall({ engine })
    url = (await hall.owner.act('servers.create', { name: 'Matrix' })).url
    const instance = hall.owner.at(url)
    const ranked = async (role: string) => {
      const person = hall.stranger().at(url)
      await instance.act('members.add', { pubkey: person.pubkey })
      await instance.act('members.role', { pubkey: person.pubkey, role })
      return person
    }
    const banned = await ranked('admin')
    await instance.act('members.ban', { pubkey: banned.pubkey })
    callers = {
      nobody: undefined,
      banned,
      stranger: hall.stranger().at(url),
      'foreign admin': (await hall.member('admin')).at(url),
      instance,
    }
    for (const rank of ['member', 'mod', 'admin', 'owner']) callers[rank] = await ranked(rank)

    const target = await ranked('member')
    const channel = await instance.act('channels.create', { name: 'general' })
    const message = target.sign({ kind: 9, tags: [['h', channel.id]] })
    await target.act('channels.post', { id: channel.id, signedEvent: message })
    const ids: Samples = {
      channels: channel.id,
      messages: message.id,
      categories: (await instance.act('categories.create', { name: 'Hall' })).id,
      roles: (await instance.act('roles.create', { name: 'Smiths' })).id,
      rules: (await instance.act('rules.add', { effect: 'deny', type: 'kind', value: 6 })).id,
      requests: (await hall.stranger().at(url).attempt('requests.create')).body.id,
    }
    const { code } = await instance.act('invites.create')
    const common = { pubkey: target.pubkey, npub: target.npub, value: target.pubkey, messageId: message.id, code }
    samplesFor = ({ name }) => ({ ...common, id: ids[name.split('.')[0]!] ?? 'sample' })
  })
  afterAll(() => hall.close())

  async function attempt(action: Action, person: Person | undefined, isDryRun: boolean): Promise<Reply> {
    const spec = describeAction(action)
    const input = sampleOf(spec.input, '', samplesFor(action)) as object
    const query: Record<string, string> = isDryRun && !spec.readOnly ? { dryRun: 'true' } : {}
    if (person) return person.attempt(action.name, input, query)
    const { method, path, body } = requestFor(spec, input, query)
    return replyOf(await fetch(url + path, { method, body, headers: { 'content-type': 'application/json' } }))
  }

  test.each(ACTIONS.map(action => [action.name, action] as const))('%s', async (_name, action) => {
    const lastEntry = () => callers.instance!.act('audit.list', { limit: 1 })
    const before = await lastEntry()
    for (const [who, person] of Object.entries(callers)) {
      const isAdmitted = ADMITTED[action.needs].includes(who)
      // Those who are admitted only rehearse, so that every action meets the same community.
      const { status, body } = await attempt(action, person, isAdmitted)
      const told = `${who}: ${status} ${JSON.stringify(body)}`
      if (!isAdmitted) {
        expect(status, told).toBe(person ? 403 : 401)
        expect(body.error, told).toMatch(BY_RANK)
        continue
      }
      expect(status, told).not.toBe(500)
      expect(body.error ?? '', told).not.toMatch(`${action.name} needs `)
      if (!ADMITTED[action.needs].includes('member')) expect([401, 403], told).not.toContain(status)
      if (status < 300 && action.mode === 'query') expect(action.output.safeParse(body).error, told).toBeUndefined()
    }
    expect(await lastEntry()).toEqual(before)
  })
})

test('the ranks of the administration routes are fixed', () => {
  const fixed: Partial<Record<Need, string>> = {
    any: 'servers.list requests.create',
    mod: 'messages.delete members.mute members.unmute reports.list reports.resolve audit.list',
    admin: `server.get server.edit categories.list categories.create categories.edit categories.delete channels.create
      channels.edit channels.delete channels.announce roles.create roles.edit roles.delete roles.assign roles.unassign
      members.list members.add members.import members.export members.kick members.ban members.unban rules.list rules.add
      rules.remove invites.create invites.list invites.revoke requests.list requests.approve requests.reject bots.list
      bots.set security.list access.explain`,
    owner: 'server.delete server.join-mode config.get config.set members.role rules.clear',
    instance: 'servers.create',
  }
  for (const [needs, names] of Object.entries(fixed)) {
    for (const name of names.split(/\s+/)) expect(ACTIONS.find(action => action.name === name)?.needs, name).toBe(needs)
  }
})
