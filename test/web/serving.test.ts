import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { composer, newChannel } from './pages.ts'

const open = useBrowser()
const AS_BROWSER = { headers: { accept: 'text/html,*/*' } }
let hall: Hall

beforeAll(async () => void (hall = await openHall({ set: { relay_name: `</title><b>"$&'` } })))
afterAll(() => hall.close())

test('serves the page under a strict policy, with the name as text', async () => {
  const response = await fetch(`${hall.url}/channels/any`, AS_BROWSER)
  expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/)
  expect(response.headers.get('content-security-policy')).not.toContain('unsafe')
  expect(await response.text()).toContain('<title>&lt;/title&gt;&lt;b&gt;&quot;$&amp;&#39;</title>')
})

test.each([
  ['/api/nothing', AS_BROWSER],
  ['/.well-known/nothing', AS_BROWSER],
  ['/assets/nothing.js', AS_BROWSER],
  ['/assets/..%2F..%2Fserver.js', AS_BROWSER],
  ['/post/nothing', {}],
])('leaves %s a JSON 404', async (path, init) => {
  const response = await fetch(hall.url + path, init)
  expect([response.status, await response.json()]).toMatchObject([404, { code: 'not-found' }])
})

test.each(['br', 'gzip', 'identity'])('serves a script as %s, to be cached for good', async encoding => {
  const [script] = /assets\/[\w-]+\.js/.exec(await (await fetch(hall.url)).text()) ?? []
  const response = await fetch(`${hall.url}/${script}`, { headers: { 'accept-encoding': encoding } })
  expect(response.headers.get('content-encoding') ?? 'identity').toBe(encoding)
  expect(response.headers.get('cache-control')).toContain('immutable')
  expect(await response.text()).toContain('__webpack_nonce__')
})

test('the chat loads within the budget for scripts, and a member is told why the console is shut', async () => {
  const { url } = await newChannel(hall)
  const requested: string[] = []
  const page = await open(url, {
    as: await hall.member(),
    prepare: async tab => tab.on('request', request => requested.push(request.url())),
  })
  await composer(page).waitFor()
  const scripts = requested.filter(link => link.endsWith('.js')).map(async link => (await fetch(link)).arrayBuffer())
  expect(scripts.length).toBeGreaterThan(0)
  const bytes = (await Promise.all(scripts)).reduce((sum, body) => sum + gzipSync(body).length, 0)
  if (process.env.GUILDHALL_MEASURE) console.log(`${bytes} bytes of gzipped script`)
  expect(bytes).toBeLessThan(250_000)
  expect(await page.getByRole('link', { name: 'Console' }).count()).toBe(0)

  await page.goto(`${hall.url}/admin/users`)
  await page.getByText('The console is for staff').waitFor()
  await expectAccessible(page)
  await page.getByRole('link', { name: 'Back to the chat' }).click()
  await composer(page).waitFor()
})
