import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { driving, newCommunity } from './console-pages.ts'

const open = useBrowser()
const SLOW = { timeout: 30_000 }
let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

test("the owner's first run: the checklist, channels in order, and an invite that works", async () => {
  const { url, owner } = await newCommunity(hall)
  const page = await open(`${url}/admin`, { as: owner })
  const { dialog, press, submit, see, go } = driving(page)
  await see('0 of 4 steps done')
  await page.getByRole('link', { name: 'Describe your community' }).click()
  await page.getByLabel('Description').fill('We dye wool')
  await press('Save')
  await see(/^Saved$/)

  await go('Channels')
  for (const name of ['general', 'vats']) {
    await press('New channel')
    await dialog.getByLabel('Name').fill('no/slash')
    await press('Make channel')
    await dialog.getByRole('alert').getByText('must be letters').waitFor()
    await dialog.getByLabel('Name').fill(name)
    await submit('Make channel')
  }
  await page.getByRole('button', { name: 'Move vats up' }).press('Enter')
  await see('vats is now 1 of 2')
  const { pinnedChannels } = await owner.act('channels.list')
  expect(pinnedChannels).toMatchObject([{ name: 'vats' }, { name: 'general' }])
  expect(await page.locator(':focus').getAttribute('aria-label')).toBe('Move vats up')

  await go('Invites')
  await press('New invite')
  await submit('Make invite')
  await dialog.getByRole('img', { name: 'QR code' }).waitFor()
  const code = (await dialog.locator('code').innerText()).split('/').at(-1)
  expect(await hall.stranger().at(url).act('invites.redeem', { code })).toMatchObject({ joined: true })
  await press('Close')
  await go('Overview')
  await see('3 of 4 steps done')
  await page.getByRole('img', { name: /^1 member in 30 days/ }).press('ArrowLeft')
  await see(/: [01] members?$/)

  await page.getByRole('link', { name: 'Write the first message' }).click()
  await press('Edit channel')
  await dialog.getByRole('tab', { name: 'Access' }).click()
  await dialog.getByLabel('Who may write').selectOption('admin')
  await expectAccessible(page)
  await submit('Save')
  expect((await owner.act('channels.list')).pinnedChannels[0]).toMatchObject({ name: 'vats', writePermission: 'admin' })
})

test('members: import, pages, search, roles, a ban and export', async () => {
  const { url, owner, admit } = await newCommunity(hall)
  const wren = await admit('Wren <b>')
  for (const [name, group] of [['North', 'Zone'], ['South', 'Zone'], ['Dyer']])
    await owner.act('roles.create', { name, group })
  const page = await open(`${url}/admin/users`, { as: owner })
  const { dialog, press, submit, see, choose } = driving(page)
  const rows = page.locator('tbody tr')

  await press('Add member')
  await dialog.getByLabel('Public key').fill(createKey().nsec)
  await press('Add')
  await see('That is not a public key')
  await dialog.getByLabel('Public key').fill(createKey().npub)
  await submit('Add')
  await press('Import')
  await dialog.getByLabel('Or paste').fill('pubkey\nnpub1broken')
  await dialog.getByText(/line 2/i).waitFor()
  const csv = ['\ufeffpubkey;roles', ...Array.from({ length: 22 }, () => `${createKey().npub};Gärtner`)].join('\r\n')
  await dialog
    .getByLabel('File')
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(csv, 'utf16le') })
  await see('This will add 22 members')
  await submit('Import')

  await see('1–20 of 25')
  await page.getByLabel('Page size').selectOption('10')
  await press('Next page')
  await press('Next page')
  await see('21–25 of 25')
  await page.getByLabel('Role', { exact: true }).selectOption('Gärtner')
  await see('1–10 of 22')
  await page.getByLabel('Role', { exact: true }).selectOption('Any role')
  await page.getByLabel('Search members').fill('wren')
  await expect.poll(() => rows.count(), SLOW).toBe(1)

  await press('Roles of Wren <b>')
  for (const name of ['Dyer', 'North', 'South']) {
    await dialog.getByLabel(name).click()
    await rows.getByText(name).waitFor()
  }
  await expectAccessible(page)
  const [{ customRoles }] = await owner.act('members.list', { search: wren.pubkey })
  expect(customRoles.map((role: { name: string }) => role.name).sort()).toEqual(['Dyer', 'South'])
  await page.keyboard.press('Escape')

  const downloading = page.waitForEvent('download')
  await press('Export')
  const exported = readFileSync(await (await downloading).path(), 'utf8')
  expect(exported.trim().split('\n')).toHaveLength(26)
  expect(exported).toContain(wren.npub)

  await choose('Wren <b>', 'Ban')
  await dialog.getByLabel('Reason').fill('spam')
  await submit('Ban')
  expect(await owner.act('rules.list')).toMatchObject([{ effect: 'deny', value: wren.pubkey, reason: 'spam' }])
})

test('the access check says why a channel is shut, and approving a request opens it', async () => {
  const { url, owner, admit } = await newCommunity(hall)
  const wren = await admit('Wren')
  const role = await owner.act('roles.create', { name: 'Maker' })
  const { id: categoryId } = await owner.act('categories.create', { name: 'Workshop', roleIds: [role.id] })
  await owner.act('channels.create', { name: 'bench', categoryId })
  await wren.act('requests.create', { categoryId, message: 'May I?' })
  const page = await open(`${url}/admin/access?key=${wren.npub}`, { as: owner })
  const { press, see, go } = driving(page)
  await page.getByLabel('Channel', { exact: true }).selectOption('#bench')
  await see('May not read')
  await see('needs the role Maker')
  await go('Requests')
  await see('Asks for Workshop')
  await expectAccessible(page)
  await press('Approve')
  await see('No pending requests')
  expect((await wren.act('channels.list')).categories).toMatchObject([{ locked: false }])
})

test('settings: a refused value loses no edit, and a pinned one is locked', async () => {
  const { url, owner } = await newCommunity(hall)
  const page = await open(`${url}/admin/settings`, { as: owner })
  const { press, see } = driving(page)
  const field = (name: string) => page.getByLabel(name, { exact: true })
  await field('Read access').selectOption('public')
  await field('NIP-40 expiration enabled').click()
  await field('NIP-42 AUTH required kinds').fill('4\n1059')
  await field('Max group event age').fill('soon')
  await press('Save')
  await page
    .getByRole('alert')
    .getByText(/max_group_event_age cannot be "soon"/i)
    .waitFor()
  await field('Max group event age').fill('90')
  await press('Save')
  await see('Settings saved')
  expect(await owner.act('config.get')).toMatchObject({
    read_access: 'public',
    nip40_expiration_enabled: false,
    nip42_auth_required_kinds: [4, 1059],
    max_group_event_age: 90,
  })

  await press('Add well-known relays')
  expect(await field('Peer relays').inputValue()).toMatch(/^wss:/)
  await press('Discard')
  expect(await field('Peer relays').inputValue()).toBe('')
  await field('Search settings').fill('rate_limits_enabled')
  await see('Pinned by')
  expect(await field('Rate limits enabled').isDisabled()).toBe(true)
})

test('a mod sees only their pages, and handles a report', async () => {
  const { url, owner, admit } = await newCommunity(hall)
  const [mod, wren] = [await admit('Otter', 'mod'), await admit('Wren')]
  const { id } = await owner.act('channels.create', { name: 'general' })
  const message = wren.sign({ kind: 9, content: 'Buy now', tags: [['h', id]] })
  await wren.socket.publish(message)
  await mod.socket.publish(
    mod.sign({
      kind: 1984,
      tags: [
        ['e', message.id, 'spam'],
        ['p', wren.pubkey],
      ],
    }),
  )
  const page = await open(`${url}/admin`, { as: mod })
  const { nav, press, submit, see } = driving(page)
  await see('Buy now')
  expect(await nav.getByRole('group', { name: 'Safety' }).getByRole('link').allInnerTexts()).toEqual([
    expect.stringMatching(/^Reports/),
    'Audit log',
  ])
  expect(await nav.getByRole('group', { name: /People|Community|Server/ }).count()).toBe(0)
  expect(await page.getByRole('button', { name: 'Ban' }).count()).toBe(0)
  await expectAccessible(page)
  await press('Mute')
  await submit('Mute')
  expect(await wren.act('auth.me')).toMatchObject({ muted: true })
  await press('Resolve')
  await submit('Resolve')
  await see('No open reports')
  await page.goto(`${url}/admin/users`)
  await see('This page needs the rank of admin')
})

test('the owner of the instance makes and deletes a community', async () => {
  const page = await open(`${hall.url}/admin/communities`, { as: hall.owner })
  const { dialog, press, submit } = driving(page)
  const slugs = async () =>
    (await hall.owner.act('servers.list')).servers.map((server: { slug: string }) => server.slug)
  await press('New community')
  await dialog.getByLabel('Name').fill('Weavers')
  await submit('Make community')
  expect(await slugs()).toContain('weavers')
  await press('Delete Weavers')
  await dialog.getByLabel('Type weavers').fill('weavers')
  await submit('Delete for good')
  expect(await slugs()).not.toContain('weavers')
})

test('every page loads and is accessible', { timeout: 240_000 }, async () => {
  const { url, owner } = await newCommunity(hall)
  const role = await owner.act('roles.create', { name: 'Maker', color: '#ffee00' })
  const { id: categoryId } = await owner.act('categories.create', { name: 'Workshop', roleIds: [role.id] })
  await owner.act('channels.create', { name: 'bench', categoryId })
  await owner.act('invites.create', { roleIds: [role.id] })
  await owner.act('rules.add', { effect: 'deny', type: 'kind', value: 4 })
  const page = await open(`${url}/admin`, { as: owner })
  const links = driving(page).nav.getByRole('group').getByRole('link')
  await links.first().waitFor()
  expect(await links.count()).toBeGreaterThanOrEqual(18)
  for (const link of await links.all()) {
    await link.click()
    await link.and(page.locator('[aria-current=page]')).waitFor()
    await page.getByRole('heading', { level: 1 }).waitFor()
    await expect.poll(() => page.locator('[aria-busy]').count(), SLOW).toBe(0)
    expect(await page.getByText('That did not load').count(), page.url()).toBe(0)
    await expectAccessible(page)
  }
})
