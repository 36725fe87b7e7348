import { describe, expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { defineTask, type Site, type TaskContext } from '../../src/community/actions/define.ts'
import { createRunner } from '../../src/community/actions/runner.ts'
import { openInstance } from '../../src/community/instance.ts'
import { addMember, changeRank } from '../../src/community/members/actions.ts'
import { createAlerts } from '../../src/community/security/alerts.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { makeChannel, sharedHall } from '../channels/support.ts'
import { socketOf, useGuilds } from '../people/guild.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import type { Person } from '../support/person.ts'
import { Socket } from '../support/socket.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'

describe.each(ENGINES)('on %s', engine => {
  const makeGuild = useGuilds(engine)

  test("a rule hides a lower rank's event or one's own, but no equal's, superior's or relay's", async () => {
    const guild = await makeGuild()
    const admin = await guild.member('admin')
    const hiding = async (author: Person, kind = 1) => {
      const event = author.sign({ kind })
      expect((await (await socketOf(author)).publish(event)).ok).toBe(true)
      return (await admin.rpc('banevent', event.id)).status
    }
    expect(await hiding(guild.owner)).toBe(403)
    expect(await hiding(guild.owner, 4)).toBe(403)
    expect(await hiding(await guild.member('admin'))).toBe(403)
    expect(await hiding(await guild.member('mod'))).toBe(200)
    expect(await hiding(admin)).toBe(200)
    const [added] = await (await socketOf(admin)).query({ kinds: [8000] })
    expect((await admin.rpc('banevent', added!.id)).status).toBe(403)
  })

  test.each([
    ['members.kick', {}, 404],
    ['members.ban', {}, 404],
    ['members.role', { role: 'mod' }, 404],
    ['members.role', { role: 'owner' }, 200],
  ])("after %s %j an admin's invite answers %i", async (name, input, status) => {
    const guild = await makeGuild()
    const admin = await guild.member('admin')
    const [theirs, other] = [await admin.act('invites.create'), await guild.owner.act('invites.create')]
    await guild.owner.act(name, { pubkey: admin.pubkey, ...input })
    expect((await guild.stranger().attempt('invites.show', { code: theirs.code })).status).toBe(status)
    expect(await guild.stranger().act('invites.redeem', { code: other.code })).toMatchObject({ joined: true })
  })
})

describe('a blocked address', () => {
  const hall = sharedHall({ open: true, set: { trusted_proxies: '127.0.0.1' } })

  test("holds for members and strangers, and by an admin's rule not for admins and owners", async () => {
    const headers = { 'x-forwarded-for': '203.0.113.9' }
    const [admin, member] = [await hall.member('admin'), await hall.member()]
    const outcomesFor = async (person?: Person) => {
      const socket = await Socket.open(hall.wsUrl, { headers })
      onTestFinished(() => socket.close())
      if (person) await socket.auth(person)
      const { reason } = await socket.publish((person ?? member).sign())
      const { closed = '' } = await socket.request({ limit: 1 })
      const { status } = await (person ?? member).http('GET', '/api/members', undefined, headers)
      return [reason.split(':')[0], closed.split(':')[0], status]
    }
    await admin.rpc('blockip', '203.0.113.0/24')
    expect(await outcomesFor()).toEqual(['auth-required', 'auth-required', 403])
    expect(await outcomesFor(member)).toEqual(['blocked', 'blocked', 403])
    expect(await outcomesFor(hall.owner)).toEqual(['', '', 200])

    await hall.owner.rpc('blockip', '203.0.113.0/24')
    await expect(outcomesFor(admin)).rejects.toThrow('403')
  })
})

test('refused tries to manage a channel earn a wait', async () => {
  const hall = await startHall({ set: { rate_limits_enabled: true, admin_action_limit: 1, admin_action_window: 3600 } })
  const [id, member] = [await makeChannel(hall), await hall.member()]
  const clearPins = async () => (await member.attempt('channels.set-pins', { id, pins: [] })).status
  expect([await clearPins(), await clearPins()]).toEqual([403, 429])
})

test('a task checks the rank again when it first writes and when it commits, and what it did is logged', async () => {
  const [owner, admin] = [createKey().pubkey, createKey().pubkey]
  const database = await freshDatabase('sqlite')
  const instance = await openInstance({
    ...database,
    secret: 'x',
    adminPubkeys: [owner],
    logger: createLogger('error'),
  })
  onTestFinished(() => instance.close())
  const runner = createRunner(instance, { alerts: createAlerts(instance) } as Site)
  const as = (pubkey: string) => ({ community: instance.find(), pubkey, address: '', door: 'rest' as const })
  const setRank = (role: string) => runner.run(changeRank, as(owner), { pubkey: admin, role })
  await runner.run(addMember, as(owner), { pubkey: admin })

  const nothing = async () => undefined
  const demote = () => setRank('member')
  const outcomeOf = async (...stages: ((context: TaskContext) => Promise<unknown>)[]) => {
    await setRank('admin')
    const task = defineTask({
      name: 'slow.work',
      summary: '',
      route: 'POST /slow',
      needs: 'admin',
      input: z.object({}),
      output: z.string(),
      plan: () => [],
      async run(context) {
        for (const stage of stages) await stage(context)
        return 'done'
      },
    })
    return runner.run(task, as(admin), {}).catch(error => error.code)
  }
  const step = (context: TaskContext) => context.step(nothing)
  const commit = (context: TaskContext) => context.commit(nothing)
  expect(await outcomeOf(demote, step)).toBe('restricted')
  expect(await outcomeOf(step, demote, commit)).toBe('restricted')
  expect(await outcomeOf(step, demote, step)).toBe('done')
  const entries = instance.storage.db.selectFrom('audit').select('actor').where('action', '=', 'slow.work')
  expect(await entries.execute()).toEqual([{ actor: admin }])
})
