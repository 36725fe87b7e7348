import { expect, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { useBrowser } from '../support/browser.ts'
import { startHall } from '../support/hall.ts'
import { message, namedMember, newChannel } from './pages.ts'

const open = useBrowser()

// With GUILDHALL_MEASURE set, the channel is longer and the frame times of scrolling through it are printed.
const MEASURES = Boolean(process.env.GUILDHALL_MEASURE)
const COUNT = MEASURES ? 10_000 : 800
const IN_ONE_SECOND = 550

const SCROLL_DOWN = `(async () => {
  const log = document.querySelector('[role=log]'), frames = []
  log.scrollTop = log.scrollHeight / 2
  for (let last = await new Promise(requestAnimationFrame); frames.length < 600; ) {
    log.scrollTop += 40
    const now = await new Promise(requestAnimationFrame)
    frames.push(now - last)
    last = now
  }
  return frames.sort((a, b) => a - b)
})()`

test('a long channel pages back to its start, through a crowded second, with few rows in the page', async () => {
  const hall = await startHall()
  const { id, name, url } = await newChannel(hall)
  const author = await namedMember(hall, 'Chatty')
  const start = unixNow() - 3000
  const timeOf = (index: number) => start + Math.max(0, Math.ceil((index + 1 - IN_ONE_SECOND) / 5))
  const events = Array.from({ length: COUNT }, (_, index) =>
    author.sign({
      kind: 9,
      content: `line ${index}.`,
      created_at: timeOf(index),
      tags: [
        ['h', id],
        ['ms', String(index % 1000)],
      ],
    }),
  )
  for (let at = 0; at < COUNT; at += 100)
    await Promise.all(events.slice(at, at + 100).map(event => author.socket.publish(event)))

  const page = await open(url, { as: author })
  await message(page, `line ${COUNT - 1}.`).waitFor()
  const log = page.getByRole('log')
  const showsStart = async () => {
    await log.evaluate(element => (element.scrollTop = 0))
    return page.getByRole('heading', { name: `Welcome to #${name}` }).isVisible()
  }
  await expect.poll(showsStart, { timeout: MEASURES ? 200_000 : 60_000 }).toBe(true)
  const texts = await page.locator('article .content').allInnerTexts()
  expect(texts.length).toBeGreaterThan(10)
  expect(texts.length).toBeLessThan(80)
  expect(texts).toEqual(texts.map((_, index) => `line ${index}.`))

  if (MEASURES) {
    const frames = await page.evaluate<number[]>(SCROLL_DOWN)
    console.log(`frame times in ms: median ${frames[300]?.toFixed(1)}, 95th percentile ${frames[570]?.toFixed(1)}`)
  }
  await page.getByRole('button', { name: 'Jump to latest' }).click()
  await message(page, `line ${COUNT - 1}.`).waitFor()
})
