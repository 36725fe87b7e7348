import { afterAll, beforeAll, expect, test } from 'vitest'
import { expectAccessible, PHONE, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { driving, newCommunity } from './console-pages.ts'

const open = useBrowser()
let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

test(
  'roles, categories, rules, emojis, the bot, a rank and a kick, on a dark phone',
  { timeout: 240_000 },
  async () => {
    const { url, owner, admit } = await newCommunity(hall)
    const wren = await admit('Wren')
    const channel = await owner.act('channels.create', { name: 'porch' })
    const page = await open(`${url}/admin/roles`, { as: owner, viewport: PHONE, colorScheme: 'dark' })
    const sent: string[] = []
    page.on('request', request => sent.push(request.url() + request.postData()))
    const { dialog, press, submit, see, choose } = driving(page)
    const go = (path: string) => page.goto(`${url}/admin/${path}`)
    const fill = (label: string, text: string) => dialog.getByLabel(label, { exact: true }).fill(text)

    await press('New role')
    await fill('Name', 'admin')
    await press('Make role')
    await dialog.getByRole('alert').getByText('reserved').waitFor()
    await expectAccessible(page)
    await fill('Name', '<b>Dyers</b>')
    await fill('Group', 'Craft')
    await submit('Make role')
    await press('Edit <b>Dyers</b>')
    await fill('Colour', '#aa3366')
    await fill('Group', '')
    await submit('Save')
    const [role] = await owner.act('roles.list')
    expect(role).toMatchObject({ name: '<b>Dyers</b>', color: '#aa3366', group: null })

    await go('channels')
    await press('New category')
    await fill('Name', 'Vats')
    await dialog.getByLabel('<b>Dyers</b>').check()
    await submit('Make category')
    expect((await owner.act('channels.list')).categories).toMatchObject([{ name: 'Vats', roleIds: [role.id] }])
    await press('Delete Vats')
    await fill('Reason', 'dry')
    await submit('Delete')
    expect((await owner.act('channels.list')).categories).toEqual([])

    await go('rules')
    await press('New rule')
    await fill('Public key', wren.nsec)
    await press('Add rule')
    await see('That holds a secret key')
    await dialog.getByLabel('Type').selectOption('kind')
    await fill('Kind', '4')
    await submit('Add rule')
    expect(await owner.act('rules.list')).toMatchObject([{ effect: 'deny', type: 'kind', value: '4' }])
    await press('Remove the rule on 4')
    await submit('Remove')
    await see('No rules')

    await go('emojis')
    await press('Add emoji')
    await fill('Name', 'woad')
    await fill('Picture', `${url}/api/v1/badges/images/founder.png`)
    await submit('Add')
    expect((await owner.act('emojis.list')).emojis).toMatchObject([{ name: 'woad' }])
    await press('Remove woad')
    await submit('Remove')
    await see('No emojis yet')

    await go('bots')
    await page.getByRole('switch', { name: 'On' }).check()
    await page.getByLabel('Greets in').selectOption('#porch')
    await page.getByLabel('Name', { exact: true }).fill('Porter')
    await press('Save')
    await see(/^Saved$/)
    expect((await owner.act('bots.list')).bots).toMatchObject([{ enabled: true, displayName: 'Porter' }])
    expect(await owner.act('server.get')).toMatchObject({ welcomeChannelId: channel.id })

    await go('users')
    await choose('Wren', 'Change rank')
    await dialog.getByRole('radio', { name: /^Mod/ }).check()
    await expectAccessible(page)
    await submit('Save')
    expect(await wren.act('auth.me')).toMatchObject({ role: 'mod' })
    await choose('Wren', 'Kick')
    await submit('Kick')
    expect(await wren.act('auth.me')).toMatchObject({ role: null })
    expect(sent.filter(text => text.includes(wren.nsec))).toEqual([])
  },
)

test('a failed query with no place for its error still shows it', async () => {
  const { url, owner } = await newCommunity(hall)
  const refusal = { status: 429, json: { error: 'too many requests', code: 'rate-limited' } }
  const page = await open(`${url}/admin/users`, {
    as: owner,
    prepare: tab => tab.route('**/api/admin/roles', route => route.fulfill(refusal)),
  })
  expect(await page.locator('.toast').innerText()).toBe('Too many requests.')
})
