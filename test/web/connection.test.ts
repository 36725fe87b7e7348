import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { useBrowser } from '../support/browser.ts'
import { startHall } from '../support/hall.ts'
import { message, namedMember, newChannel, say } from './pages.ts'

const open = useBrowser()

/** A hall under a path prefix, behind a proxy that can be cut. */
async function startProxiedHall() {
  const sockets = new Set<Socket>()
  let isUp = true
  const proxy = createServer(client => {
    if (!isUp) return void client.destroy()
    const upstream = connect(Number(new URL(hall.url).port), '127.0.0.1')
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => socket.destroy()))
    client.pipe(upstream).pipe(client)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  const publicUrl = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/our/hall`
  const hall = await startHall({ publicUrl })
  const setUp = (value: boolean) => {
    isUp = value
    for (const socket of sockets) socket.destroy()
  }
  onTestFinished(() => {
    setUp(false)
    proxy.close()
  })
  return { hall, publicUrl, setUp }
}

test('under a path prefix, a failed send is kept and retried, and a reconnection misses nothing', async () => {
  const { hall, publicUrl, setUp } = await startProxiedHall()
  const { id } = await newChannel(hall)
  const other = await namedMember(hall, 'Other')
  const post = async (template: object, tags: string[][] = []) => {
    const event = other.sign({ kind: 9, tags: [['h', id], ...tags], ...template })
    expect(await other.socket.publish(event)).toMatchObject({ ok: true })
    return event
  }
  const doomed = await post({ content: 'doomed' })
  const liked = await post({ content: 'liked', created_at: unixNow() - 60 })
  const page = await open(publicUrl, { as: await hall.member() })
  await message(page, 'doomed').waitFor()
  expect(page.url()).toBe(`${publicUrl}/channels/${id}`)

  setUp(false)
  await page.getByText('Reconnecting').waitFor()
  await say(page, 'into the void')
  await page.getByText('Not sent').waitFor()
  await post({ content: 'while away' })
  await post({ content: 'backdated', created_at: unixNow() - 600 })
  await post({ kind: 5 }, [['e', doomed.id]])
  await post({ kind: 7, content: '🔥' }, [['e', liked.id]])
  setUp(true)

  await message(page, 'liked').getByRole('button', { name: '🔥 1' }).waitFor()
  const texts = () => page.locator('article .content').allInnerTexts()
  await expect.poll(texts).toEqual(['backdated', 'liked', 'while away'])

  await page.reload()
  await page.getByRole('button', { name: 'Retry' }).click()
  await message(page, 'into the void').waitFor()
  expect((await hall.owner.act('channels.messages', { id })).messages).toHaveLength(4)
})
