import { readFileSync } from 'node:fs'
import type { Page } from 'playwright-core'
import { expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { makeInvoice, type InvoiceOptions } from '../support/invoice.ts'
import type { ScriptedWallet } from '../support/wallet.ts'
import { DAY, PATIENCE, takeTokens, useClock, useShops } from './shop.ts'

const open = useBrowser()
const openShop = useShops('sqlite')

const click = (scope: Pick<Page, 'getByRole'>, name: string) => scope.getByRole('button', { name, exact: true }).click()
const sent = (wallet: ScriptedWallet) => wallet.requests.filter(({ method }) => method === 'pay_invoice').length

async function paste(page: Page, uri: string) {
  await page.getByLabel('Connection string').fill(uri)
  await click(page, 'Connect')
}

test('a wallet stays connected across reloads, encrypted and unknown to the server, until it is disconnected', async () => {
  const { hall, url, owner, newWallet } = await openShop()
  const wallet = await newWallet()
  const toServer: string[] = []
  const page = await open(`${url}/wallet`, {
    as: owner,
    async prepare(tab) {
      tab.on('request', request => toServer.push(request.url() + request.postData()))
      tab.on('websocket', socket => {
        if (socket.url().startsWith(hall.wsUrl)) socket.on('framesent', ({ payload }) => toServer.push(String(payload)))
      })
    },
  })
  await click(page, 'Connect a wallet')
  await paste(page, 'nostr+walletconnect://nonsense')
  await page.getByText(/public key must be 64 hex digits/).waitFor()
  await paste(page, wallet.uri)
  await page.getByRole('heading', { name: 'Scripted wallet' }).waitFor()
  await page.reload()
  await page.getByRole('group', { name: 'Balance' }).getByText('1,000 sats').waitFor()
  await page.getByText('Of 500 sats monthly').waitFor()
  await expectAccessible(page)

  await page.getByLabel('Amount in sats').fill('21')
  await page.getByLabel('Memo').fill('Tea')
  await click(page, 'Make an invoice')
  await page.getByRole('img', { name: /QR code/ }).waitFor()
  expect(wallet.transactions).toMatchObject([{ amount: 21_000, description: 'Tea' }])
  await wallet.receive(wallet.transactions[0]!.invoice!)
  await page.getByText('The payment has arrived').waitFor()
  await click(page, 'Close')
  await page.getByText('1,021 sats').waitFor()

  const kept = await page.evaluate<{ extractable: boolean; text: string }>(`new Promise(resolve => {
    indexedDB.open('guildhall.wallets').onsuccess = ({ target }) => {
      target.result.transaction('wallets').objectStore('wallets').getAll().onsuccess = ({ target: { result: [row] } }) =>
        resolve({
          extractable: row.key.extractable,
          text: new TextDecoder().decode(row.data) + JSON.stringify([row, localStorage, sessionStorage]),
        })
    }
  })`)
  expect(kept.extractable).toBe(false)
  expect([kept.text, ...toServer].filter(text => text.includes(wallet.uri.split('secret=')[1]!))).toEqual([])

  await click(page, 'Disconnect')
  await click(page.getByRole('dialog'), 'Disconnect')
  await page.getByText('No wallet is connected').waitFor()
  await page.reload()
  await page.getByText('No wallet is connected').waitFor()
})

test('the pay button in chat goes through its states, and a pending payment is not sent again after a reload', async () => {
  const { url, owner, newWallet } = await openShop()
  const wallet = await newWallet()
  const { id } = await owner.act('channels.create', { name: 'market' })
  const invoices: InvoiceOptions[] = [
    { description: 'Stale', millisats: 1000, createdAt: 1_000_000 },
    { description: 'Dear', millisats: 5_000_000 },
    { description: 'Foreign', millisats: 1000, network: 'tb' },
    { description: 'Tip' },
    { description: 'Slow', millisats: 21_000 },
  ]
  const content = invoices.map(options => makeInvoice(options).invoice).join('\n')
  await owner.act('channels.post', { id, signedEvent: owner.sign({ kind: 9, tags: [['h', id]], content }) })
  const page = await open(`${url}/channels/${id}`, { as: owner, viewport: { width: 1280, height: 1400 } })
  const card = (hasText: string) => page.getByRole('group', { name: 'Lightning invoice' }).filter({ hasText })
  async function pay(name: string, label: string, sats?: string) {
    await click(card(name), label)
    if (sats) await page.getByLabel('Amount in sats').fill(sats)
    await click(page, 'Pay now')
  }

  await card('Stale').getByText('has expired').waitFor()
  await click(card('Dear'), 'Connect a wallet to pay')
  await paste(page, wallet.uri)
  await pay('Foreign', 'Pay 1 sat')
  await card('Foreign').getByText('for testnet, and the wallet is on mainnet').waitFor()
  await pay('Dear', 'Pay 5,000 sats')
  await card('Dear').getByText('balance is too low').waitFor()
  expect(wallet.millisats).toBe(1_000_000)
  await pay('Tip', 'Pay', '9')
  await card('Tip').getByText('Paid', { exact: true }).waitFor()

  let finish: (() => object) | undefined
  wallet.scripts.pay_invoice = (_, usual) => void (finish = usual)
  await pay('Slow', 'Pay 21 sats')
  await card('Slow').getByText('Processing').waitFor()
  await expect.poll(() => finish, PATIENCE).toBeDefined()
  await page.reload()
  await card('Slow').getByText('Pending.').waitFor()
  await card('Tip').getByText('Paid', { exact: true }).waitFor()
  await expectAccessible(page)
  finish!()
  await card('Slow').getByText('Paid', { exact: true }).waitFor()
  expect([sent(wallet), wallet.millisats]).toEqual([3, 970_000])
})

test('an owner sells a plan, and a stranger goes from it to a paid-only channel', async () => {
  const { url, owner, plan, newWallet, stranger } = await openShop()
  await owner.act('till.disconnect')
  await owner.act('plans.delete', { id: plan.id })
  const role = await owner.act('roles.create', { name: 'Patron' })
  const category = await owner.act('categories.create', { name: 'Lounge', roleIds: [role.id] })
  const { id } = await owner.act('channels.create', { name: 'fireside', categoryId: category.id })
  const signedEvent = owner.sign({ kind: 9, tags: [['h', id]], content: 'For patrons only' })
  await owner.act('channels.post', { id, signedEvent })
  const [till, purse] = [await newWallet(), await newWallet()]

  const office = await open(`${url}/admin/till`, { as: owner })
  await click(office, 'Connect a wallet')
  await paste(office, till.uri)
  await office.getByText('Scripted wallet').waitFor()
  await office.getByRole('link', { name: 'Plans' }).click()
  await click(office, 'New plan')
  await office.getByLabel('Name').fill('Patronage')
  await office.getByLabel('Price in sats').fill('210')
  await office.getByLabel('Role', { exact: true }).selectOption('Patron')
  await click(office, 'Create')
  await office.getByRole('heading', { name: 'Patronage' }).waitFor()

  const page = await open(url, { as: stranger() })
  await click(page, 'Choose this plan')
  await page.getByRole('img', { name: /QR code/ }).waitFor()
  await expectAccessible(page)
  await click(page, 'Connect a wallet to pay')
  await paste(page, purse.uri)
  await click(page, 'Pay 210 sats')
  await click(page, 'Pay now')
  await page.getByRole('link', { name: 'fireside' }).click()
  await page.getByText('For patrons only').waitFor()
  expect([purse.millisats, till.millisats, till.transactions.length]).toEqual([790_000, 1_210_000, 1])

  await office.getByRole('link', { name: 'Payments' }).click()
  await office.getByRole('row', { name: /Patronage.*210.*Paid/ }).waitFor()
  await expectAccessible(office)
  const [download] = await Promise.all([office.waitForEvent('download'), click(office, 'Export CSV')])
  expect(readFileSync(await download.path(), 'utf8')).toMatch(/^\ufeffid,[^]*Patronage,lightning,paid,210/)
})

test('a member buys the role of a locked category by QR code, and is told when it is due', async () => {
  const { url, owner, wallet, plan, stranger } = await openShop()
  const role = await owner.act('roles.create', { name: 'Patron' })
  const category = await owner.act('categories.create', { name: 'Lounge', roleIds: [role.id] })
  await owner.act('channels.create', { name: 'fireside', categoryId: category.id })
  await owner.act('plans.edit', { id: plan.id, roleId: role.id, grantsMembership: false, periodDays: 1 })
  const member = stranger()
  await owner.act('members.add', { pubkey: member.pubkey })

  const page = await open(`${url}/categories/${category.id}`, { as: member })
  await click(page, 'Choose this plan')
  await page.getByRole('img', { name: /QR code/ }).waitFor()
  await wallet.receive(wallet.transactions[0]!.invoice!)
  await page.getByRole('heading', { name: 'fireside', level: 1 }).waitFor()

  useClock()(0.75 * DAY)
  await page.clock.setSystemTime(Date.now())
  await page.reload()
  await page.getByRole('link', { name: 'Renew it' }).click()
  await page.getByText('is paid until').waitFor()
  await page.getByRole('button', { name: 'Renew' }).waitFor()
  await expectAccessible(page)
})

test('a stranger pays with a Cashu token on the page behind payments_url', async () => {
  const { url, owner, stranger } = await openShop()
  const { mint } = await takeTokens(owner)
  const page = await open(`${url}/plans`, { as: stranger() })
  await click(page, 'Choose this plan')
  await page.getByRole('tab', { name: 'Cashu token' }).click()
  await page.getByRole('textbox', { name: 'Token' }).fill(mint.token(99))
  await click(page, 'Pay with this token')
  await page.getByText('at least 100 are needed').waitFor()
  await page.getByRole('textbox', { name: 'Token' }).fill(mint.token(100))
  await click(page, 'Pay with this token')
  await page.getByText('is paid until').waitFor()
  await page.getByRole('link', { name: 'Members' }).waitFor()
})
