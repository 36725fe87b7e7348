import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { driving } from './console-pages.ts'

const open = useBrowser()
let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

/** A relay on loopback that answers HTTP as told. A mute one never finishes the socket's handshake. */
async function mockRelay(listener: RequestListener, { isMute = false } = {}) {
  const server = createServer(listener)
  const sockets = new WebSocketServer({ noServer: true })
  server.on('connection', socket => onClose.push(() => socket.on('error', () => undefined).destroy()))
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => undefined)
    if (!isMute) sockets.handleUpgrade(request, socket, head, client => client.send('not JSON <b>'))
  })
  const onClose: (() => unknown)[] = [() => server.close()]
  onTestFinished(() => onClose.forEach(close => close()))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return { url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`, sockets }
}

async function openPanel() {
  const page = await open(`${hall.url}/admin/relay`, { as: hall.owner })
  const steps = driving(page)
  async function connect(url: string) {
    await page.getByLabel('Relay URL').fill(url)
    await steps.press('Connect')
  }
  return { page, connect, ...steps }
}

test('connects to this relay, tests it, and logs the frames', async () => {
  const { page, press, see } = await openPanel()
  await see(/^Valid key$/)
  await press('Connect')
  await press('Test the socket')
  await see('The socket works')
  await press('Post')
  await see('The relay accepted the post')
  expect(await page.getByRole('list', { name: 'Frames' }).innerText()).toMatch(/\["OK",[^]*\["EVENT",[^]*\["REQ",/)
  await expectAccessible(page)
  await press('Disconnect')
  await see(/^Disconnected$/)
})

test('says what is wrong with a URL, a missing NIP-11 document, a key and a lost socket', async () => {
  const { connect, see } = await openPanel()
  let answer = { status: 404, body: '' }
  const { url, sockets } = await mockRelay((_, response) =>
    response.writeHead(answer.status, { 'access-control-allow-origin': '*' }).end(answer.body),
  )
  await connect('not a url')
  await see('Give the address of a relay')
  await connect(url)
  await see('This relay gives no NIP-11 document: it answered with HTTP status 404')
  await see('not JSON <b>')
  for (const client of sockets.clients) client.close()
  await see('The relay closed the connection')

  answer = {
    status: 200,
    body: JSON.stringify({ name: { odd: 1 }, self: 'f'.repeat(64), pubkey: 7, supported_nips: 1 }),
  }
  await connect(url)
  await see('Not on the curve')
  await see('Not a valid key')
})

test('says when a relay does not answer in time', async () => {
  const { connect, see } = await openPanel()
  const { url } = await mockRelay(() => undefined, { isMute: true })
  await connect(url)
  await see('no answer within 10000 ms')
  await see('timed out after 10 seconds')
})
