import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import { DAY, useShops } from './shop.ts'

const openShop = useShops('sqlite')

test("the wallet's string is in no answer, audit entry or file", async () => {
  const { hall, owner, wallet } = await openShop()
  const secret = wallet.uri.split('secret=')[1]!
  const till = await owner.act('till.get')
  expect(till.lightning).toMatchObject({ alias: 'Scripted wallet', network: 'mainnet', canSpend: true })
  const audit = JSON.stringify(await owner.act('audit.list'))
  expect(audit).toContain('till.connect')
  const files = readdirSync(hall.database.dataDir, { withFileTypes: true }).filter(entry => entry.isFile())
  const stored = files.map(({ name }) => readFileSync(join(hall.database.dataDir, name), 'latin1')).join('')
  expect(stored).toContain('Scripted wallet')
  expect([JSON.stringify(till), audit, stored].filter(text => text.includes(secret))).toEqual([])
})

test('a malformed string, a wallet that cannot receive and a private relay are refused, and change nothing', async () => {
  const { owner, newWallet } = await openShop()
  const before = await owner.act('till.get')
  await expect(owner.act('till.connect', { uri: 'lnbc1' })).rejects.toThrow(/^400.*must start with/)
  const spread =
    (await newWallet()).uri + Array.from({ length: 10 }, (_, at) => `&relay=ws://127.0.0.1:1/${at}`).join('')
  await expect(owner.act('till.connect', { uri: spread })).rejects.toThrow(/^400.*at most 10 relays/)
  const payOnly = await newWallet()
  payOnly.scripts.get_info = () => ({ result: { methods: ['pay_invoice', 'make_invoice'] } })
  await expect(owner.act('till.connect', { uri: payOnly.uri })).rejects.toThrow(/does not allow lookup_invoice/)
  expect(await owner.act('till.get')).toEqual(before)

  const guarded = await startHall()
  const near = await newWallet()
  await expect(guarded.owner.act('till.connect', { uri: near.uri })).rejects.toThrow(/private address/)
  expect(near.requests).toEqual([])
})

test('a plan must give something that exists', async () => {
  const { owner, plan } = await openShop()
  await expect(owner.act('plans.edit', { id: plan.id, grantsMembership: false })).rejects.toThrow(/must give/)
  await expect(owner.act('plans.edit', { id: plan.id, roleId: 'none' })).rejects.toThrow(/no role/)
  await expect(owner.act('plans.create', { name: 'Free', priceSats: 0 })).rejects.toThrow(/priceSats/)
  expect(await owner.act('plans.list')).toEqual([plan])
})

test('a community has 100 plans at most', async () => {
  const { owner } = await openShop()
  const create = () => owner.act('plans.create', { name: 'One more', priceSats: 1 })
  await Promise.all(Array.from({ length: 99 }, create))
  await expect(create()).rejects.toThrow(/^409.*100 plans/)
})

test("a long name is cut to fit an invoice, and one address cannot flood the community's wallet", async () => {
  const { hall, wallet, invoice, stranger, owner } = await openShop({ name: '茶'.repeat(100) })
  await owner.act('config.set', { relay_name: '茶'.repeat(100) })
  await hall.restart({ set: { allow_private_network: true, rate_limits_enabled: true } })
  onTestFinished(() => hall.restart())
  const payer = stranger()
  const { id } = await invoice(payer)
  expect(wallet.transactions[0]!.description).toHaveLength(150)
  const answers = await Promise.all(Array.from({ length: 100 }, () => payer.attempt('payments.check', { id })))
  expect(answers.map(({ body }) => body.error)).toContainEqual(expect.stringContaining('the limit is 60 a minute'))
})

test('NIP-11 shows the fees for as long as they can be paid', async () => {
  const { url, owner } = await openShop()
  await owner.act('plans.create', { name: 'Life', priceSats: 5000 })
  await owner.act('plans.create', { name: 'Old', priceSats: 1, active: false })
  const document = async (): Promise<any> =>
    (await fetch(url, { headers: { accept: 'application/nostr+json' } })).json()
  const { fees, payments_url, limitation } = await document()
  expect(fees).toEqual({
    admission: [{ amount: 5_000_000, unit: 'msats' }],
    subscription: [{ amount: 100_000, unit: 'msats', period: 30 * DAY }],
  })
  expect(payments_url).toBe(`${url}/plans`)
  expect(limitation).toMatchObject({ payment_required: true, auth_required: true })
  expect(await owner.act('till.disconnect')).toMatchObject({ ok: true })
  expect(await document()).not.toHaveProperty('fees')
})
