import ICAL from 'ical.js'
import { describe, expect, test } from 'vitest'
import { calendarEvent } from '../../src/nostr/index.ts'
import { startHall } from '../support/hall.ts'
import { ENGINES } from '../support/storage.ts'
import { at, create, memberOf } from './support.ts'

async function read(url: string) {
  const response = await fetch(url)
  expect(response.headers.get('content-type')).toContain('text/calendar')
  const text = await response.text()
  const events = new ICAL.Component(ICAL.parse(text)).getAllSubcomponents('vevent').map(each => new ICAL.Event(each))
  return { text, events }
}

describe.each(ENGINES)('the iCalendar feed on %s', engine => {
  test('is read by ical.js, masked for its owner, and ends with its link or the membership', async () => {
    const hall = await startHall({ engine })
    const [smith, bob] = [await memberOf(hall, 'Smiths'), await hall.member()]
    const description = `a, b; c\\d\r\nEND:VEVENT\rBEGIN:VEVENT\u0007 ${'🔨é'.repeat(60)}`
    await create(smith, {
      title: 'Fair; "big"',
      description,
      location: 'Mill, yard\n2',
      start: '2027-03-01',
      end: '2027-03-03',
    })
    await create(smith, {
      title: 'Forge',
      location: 'Cellar',
      cohort: 'Smiths',
      start: '2027-07-01T18:30',
      end: '2027-07-01T20:00',
      timeZone: 'Asia/Tokyo',
    })
    expect(await bob.act('calendar.feed')).toEqual({ url: null })
    const [inside, outside] = [await smith.act('calendar.create-feed'), await bob.act('calendar.create-feed')]
    expect(await bob.act('calendar.feed')).toEqual(outside)

    const { events } = await read(inside.url)
    expect(events.map(event => [event.summary, event.location])).toEqual([
      ['Fair; "big"', 'Mill, yard\n2'],
      ['Forge', 'Cellar'],
    ])
    const [fair, forge] = events
    expect(fair!.description).toBe(`a, b; c\\d\nEND:VEVENT\nBEGIN:VEVENT ${'🔨é'.repeat(60)}`)
    expect([fair!.startDate.toString(), fair!.endDate.toString()]).toEqual(['2027-03-01', '2027-03-03'])
    expect([forge!.startDate.toUnixTime(), forge!.endDate.toUnixTime()]).toEqual([
      at('2027-07-01T09:30Z'),
      at('2027-07-01T11:00Z'),
    ])

    const masked = await read(outside.url)
    expect(masked.events[1]!.summary).toBe('Event details restricted')
    expect(masked.events[1]!.startDate.toUnixTime()).toBe(at('2027-07-01T09:30Z'))
    expect(masked.text).not.toMatch(new RegExp(`Forge|Cellar|Smiths|${smith.pubkey.slice(0, 16)}`))

    const replaced = await bob.act('calendar.create-feed')
    expect((await fetch(outside.url)).status).toBe(404)
    expect((await read(replaced.url)).events).toHaveLength(2)
    await bob.act('calendar.revoke-feed')
    await hall.owner.act('members.kick', { pubkey: smith.pubkey })
    for (const { url } of [replaced, inside]) expect((await fetch(url)).status).toBe(404)
  })
})

test('an answer is bounded, and says when it has left events out', async () => {
  const { owner } = await startHall()
  const [socket, padding] = [await owner.connect(), ['padding', 'x'.repeat(490_000)]]
  for (let month = 0; month < 40; month++) {
    const event = calendarEvent({ title: 'Moot', start: at('2027-01-01') + month * 30 * 86_400 })
    expect(await socket.publish(owner.sign({ ...event, tags: [...event.tags, padding] }))).toMatchObject({ ok: true })
  }
  const all = await owner.act('calendar.list')
  const first = await owner.act('calendar.list', { from: at('2027-01-01'), to: at('2027-01-02') })
  expect([all.hasMore, all.events.length < 40, first.hasMore, first.events.length]).toEqual([true, true, false, 1])
})
