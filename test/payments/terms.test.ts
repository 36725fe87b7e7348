import { unwrapEvent } from 'nostr-tools/nip59'
import { describe, expect, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'
import { DAY, PATIENCE, rankOf, untilState, useClock, useShops } from './shop.ts'

const termOf = async (payer: Person) => (await payer.act('payments.mine')).terms[0]

describe.each(ENGINES)('paid terms on %s', engine => {
  const openShop = useShops(engine)

  test('a renewal extends, also in the grace period, and access ends after it', async () => {
    const { buy, stranger } = await openShop()
    const pass = useClock()
    const payer = stranger()
    await buy(payer)
    const { paidUntil } = await termOf(payer)
    await buy(payer)
    expect((await termOf(payer)).paidUntil).toBe(paidUntil + 30 * DAY)

    pass(62 * DAY)
    expect(await rankOf(payer)).toBe('member')
    await buy(payer)
    expect(await termOf(payer)).toMatchObject({ paidUntil: paidUntil + 60 * DAY, endsAt: paidUntil + 63 * DAY })

    pass(32 * DAY)
    expect(await rankOf(payer)).toBeNull()
    await buy(payer)
    expect(Math.round(((await termOf(payer)).paidUntil - unixNow()) / DAY)).toBe(30)
  })

  test('one NIP-17 reminder comes before the end, for a plan that gives both membership and a role', async () => {
    const { hall, url, owner, plan, buy, stranger } = await openShop()
    const pass = useClock()
    await owner.act('plans.edit', { id: plan.id, roleId: (await owner.act('roles.create', { name: 'Patron' })).id })
    const payer = stranger()
    await buy(payer)
    const reminders = async () => {
      const socket = await payer.connect()
      const { events } = await socket.request({ kinds: [1059], '#p': [payer.pubkey] })
      socket.close()
      return events.map(wrap => unwrapEvent(wrap, payer.secret))
    }
    expect((await termOf(payer)).isDue).toBe(false)
    pass(28 * DAY)
    await hall.restart()
    await expect.poll(reminders, PATIENCE).toHaveLength(1)
    await hall.restart()
    expect((await termOf(payer)).isDue).toBe(true)
    const { pubkey } = await payer.act('server.card')
    expect(await reminders()).toMatchObject([{ kind: 14, pubkey, content: expect.stringContaining(`${url}/plans`) }])
  })

  test('a paid role comes and goes, and leaves a rank and a lasting membership alone', async () => {
    const { owner, plan, buy, invoice, stranger } = await openShop()
    const pass = useClock()
    const payer = stranger()
    const { pubkey } = payer
    await owner.act('members.add', { pubkey })
    await owner.act('members.role', { pubkey, role: 'mod' })
    await expect(invoice(payer)).rejects.toThrow(/already has all/)

    const role = await owner.act('roles.create', { name: 'Patron' })
    const category = await owner.act('categories.create', { name: 'Lounge', roleIds: [role.id] })
    const isLocked = async () => (await payer.act('channels.list')).categories[0].locked
    const offered = async () => (await payer.act('plans.offers', { categoryId: category.id })).plans.length
    expect(await offered()).toBe(0)
    await owner.act('plans.edit', { id: plan.id, roleId: role.id })
    expect([await offered(), await isLocked()]).toEqual([1, true])
    await buy(payer)
    expect(await isLocked()).toBe(false)
    pass(34 * DAY)
    expect([await rankOf(payer), await isLocked()]).toEqual(['mod', true])
  })

  test('a period adds to a membership that staff gave, and a plan paid once makes it last', async () => {
    const { owner, wallet, buy, invoice, stranger } = await openShop()
    const pass = useClock()
    const payer = stranger()
    const expiresAt = unixNow() + 100 * DAY
    await owner.act('members.add', { pubkey: payer.pubkey, expiresAt })
    await buy(payer)
    expect((await termOf(payer)).paidUntil).toBe(expiresAt + 30 * DAY)

    const needless = await invoice(payer)
    await buy(payer, await owner.act('plans.create', { name: 'Life', priceSats: 5000 }))
    await wallet.receive(needless.invoice)
    await untilState(payer, needless, 'withheld')
    pass(5000 * DAY)
    expect([await rankOf(payer), await termOf(payer)]).toEqual(['member', undefined])
  })

  test('within a group of roles only a step up that lasts as long is sold', async () => {
    const { owner, buy, invoice, stranger } = await openShop()
    const planFor = async (name: string, priority: number, periodDays: number) => {
      const { id } = await owner.act('roles.create', { name, priority, group: 'tier' })
      return owner.act('plans.create', { name, priceSats: 10, periodDays, roleId: id, grantsMembership: false })
    }
    const [silver, gold, platinum] = [
      await planFor('Silver', 1, 20),
      await planFor('Gold', 2, 30),
      await planFor('Platinum', 3, 7),
    ]
    const payer = stranger()
    await expect(invoice(payer, silver)).rejects.toThrow(/join the community first/)
    await owner.act('members.add', { pubkey: payer.pubkey })
    await buy(payer, silver)
    await buy(payer, gold)
    expect((await payer.act('payments.mine')).terms).toMatchObject([{ planName: 'Gold' }])
    for (const plan of [silver, platinum]) await expect(invoice(payer, plan)).rejects.toThrow(/replace the role Gold/)
  })

  test('an open invoice keeps its bargain when the plan is deleted', async () => {
    const { owner, wallet, plan, invoice, stranger } = await openShop()
    const payer = stranger()
    const payment = await invoice(payer)
    await owner.act('plans.edit', { id: plan.id, active: false })
    await expect(invoice(stranger())).rejects.toThrow(/not on sale/)
    await owner.act('plans.delete', { id: plan.id })
    await wallet.receive(payment.invoice)
    await untilState(payer, payment, 'paid')
    expect(await rankOf(payer)).toBe('member')
  })
})
