import { randomUUID } from 'node:crypto'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { badgeAward, badgeRevocation, type NostrEvent } from '../../src/nostr/index.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { runCli } from '../support/process.ts'
import { ENGINES } from '../support/storage.ts'
import { createOperator } from '../admin/operator.ts'
import { give, revoke } from './support.ts'

const PATIENTLY = { timeout: 30_000 }

async function linkedRole({ owner }: Hall, a_tag: string, fields: object = {}) {
  const { id } = await owner.act('roles.create', { name: randomUUID(), ...fields })
  await owner.act('badges.link-role', { id, a_tag })
  const holders = async () => (await owner.act('members.list', { roleId: id })).map((row: any) => row.pubkey).sort()
  return { id, holders }
}

describe.each(ENGINES)('a role that follows a badge, on %s', engine => {
  let hall: Hall
  let issuer: Person
  beforeAll(async () => {
    hall = await openHall({ engine })
    issuer = await hall.member()
  })
  afterAll(() => hall.close())

  test('goes to those who hold it, also once they join, and is taken only from those who had it by the badge', async () => {
    const [ann, bob, guest] = [await hall.member(), await hall.member(), hall.stranger()]
    const badge = await give(issuer, [ann, guest])
    const { id, holders } = await linkedRole(hall, badge.a_tag)
    expect(await holders()).toEqual([ann.pubkey])
    await hall.owner.act('roles.assign', { id, pubkey: bob.pubkey })
    const signed_event = issuer.sign(badgeAward(badge.a_tag, [bob.pubkey]))
    const second = await issuer.act('badges.award', { a_tag: badge.a_tag, recipients: [bob.npub], signed_event })
    await hall.owner.act('members.add', { pubkey: guest.pubkey })
    await expect.poll(holders, PATIENTLY).toContain(guest.pubkey)
    for (const award of [badge, second]) await revoke(issuer, award)
    expect(await holders()).toEqual([bob.pubkey])
  })

  test("follows awards and deletions that come over a socket, and none but the issuer's", async () => {
    const [ann, eve] = [await hall.member(), await hall.member()]
    const a_tag = `30009:${issuer.pubkey}:socket`
    const { id, holders } = await linkedRole(hall, a_tag)
    const socket = await issuer.connect()
    const award = issuer.sign(badgeAward(a_tag, [ann.pubkey]))
    for (const event of [eve.sign(badgeAward(a_tag, [eve.pubkey])), award]) await socket.publish(event)
    await expect.poll(holders, PATIENTLY).toEqual([ann.pubkey])
    await socket.publish(issuer.sign(badgeRevocation(award.id)))
    await expect.poll(holders, PATIENTLY).toEqual([])

    await socket.publish(issuer.sign(badgeAward(a_tag, [eve.pubkey])))
    await expect.poll(holders, PATIENTLY).toEqual([eve.pubkey])
    await hall.owner.act('badges.unlink-role', { id })
    expect(await holders()).toEqual([])
  })

  test('of two roles in one group, the later stays until its award goes', async () => {
    const ann = await hall.member()
    const [first, second] = [await give(issuer, [ann]), await give(issuer, [ann])]
    const [early, late] = [
      await linkedRole(hall, first.a_tag, { group: 'zone' }),
      await linkedRole(hall, second.a_tag, { group: 'zone' }),
    ]
    await give(issuer, [ann])
    expect([await early.holders(), await late.holders()]).toEqual([[], [ann.pubkey]])
    await revoke(issuer, second)
    await expect.poll(early.holders, PATIENTLY).toEqual([ann.pubkey])
  })
})

test('a start catches up with what was imported', async () => {
  const hall = await startHall()
  const [issuer, ann, bob] = [hall.stranger(), await hall.member(), await hall.member()]
  const a_tag = `30009:${issuer.pubkey}:far`
  const { holders } = await linkedRole(hall, a_tag)
  async function bringIn(...events: NostrEvent[]) {
    const file = createOperator(hall.url).save('events.jsonl', events.map(event => JSON.stringify(event)).join('\n'))
    const { code, stderr } = await runCli(['import', file, '--data', hall.database.dataDir], {
      env: { GUILDHALL_SECRET: 'a secret for tests' },
    })
    expect(code, stderr).toBe(0)
    await hall.restart()
  }
  const award = issuer.sign(badgeAward(a_tag, [ann.pubkey]))
  await bringIn(award)
  await expect.poll(holders, PATIENTLY).toEqual([ann.pubkey])
  await bringIn(issuer.sign(badgeRevocation(award.id)), issuer.sign(badgeAward(a_tag, [bob.pubkey])))
  await expect.poll(holders, PATIENTLY).toEqual([bob.pubkey])
})
