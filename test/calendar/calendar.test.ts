import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { calendarDeletion, calendarEvent, calendarRsvp } from '../../src/nostr/index.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'
import { answer, at, between, create, edit, memberOf } from './support.ts'

const titles = (entries: any[]) => entries.map(entry => entry.title)

// Each test keeps to a year of its own.
describe.each(ENGINES)('the calendar on %s', engine => {
  let hall: Hall
  let ann: Person
  let bob: Person
  beforeAll(async () => {
    hall = await openHall({ engine })
    ann = await hall.member()
    bob = await hall.member()
  })
  afterAll(() => hall.close())

  const raw = (kind: number, tags: Record<string, string | number>) =>
    ann.sign({ kind, tags: Object.entries({ d: tags.title, ...tags }).map(([name, value]) => [name, String(value)]) })

  test('a period has what overlaps it, also from clients that write no D tag', async () => {
    const socket = await ann.connect()
    for (const event of [
      raw(31923, { title: 'ends as it starts', start: at('2031-02-28'), end: at('2031-03-01') }),
      raw(31923, { title: 'runs into it', start: at('2031-02-10'), end: at('2031-03-02') }),
      raw(31923, { title: 'a moment', start: at('2031-03-01') }),
      raw(31922, { title: 'all year', start: '2031-01-01', end: '2032-01-01' }),
      raw(31922, { title: 'last day', start: '2031-03-31' }),
      raw(31922, { title: 'April', start: '2031-04-01' }),
      raw(31922, { title: 'no such day', start: '2031-02-30' }),
      raw(31923, { title: 'backwards', start: at('2031-03-09'), end: at('2031-03-08') }),
    ]) {
      expect((await socket.publish(event)).ok).toBe(true)
    }
    expect(titles(await between(bob, '2031-03-01', '2031-04-01'))).toEqual([
      'all year',
      'runs into it',
      'a moment',
      'last day',
    ])
    expect(await between(bob, '2020-01-01', '2032-01-01')).toHaveLength(6)
    await expect(between(hall.stranger(), '2031-03-01', '2031-04-01')).rejects.toThrow('403')
  })

  test.each([
    ['America/Los_Angeles', '-08:00', 2032],
    ['Asia/Tokyo', '+09:00', 2033],
  ])('an all-day event on 1 March is on 1 March in %s', async (zone, offset, year) => {
    await create(ann, { start: `${year}-03-01`, end: `${year}-03-02` })
    const days = (from: string, to: string) =>
      between(bob, `${year}-${from}T00:00${offset}`, `${year}-${to}T00:00${offset}`, zone)
    expect(await days('03-01', '03-02')).toMatchObject([
      { allDay: true, startDate: `${year}-03-01`, endDate: `${year}-03-02` },
    ])
    expect([...(await days('02-01', '03-01')), ...(await days('03-02', '04-01'))]).toEqual([])
  })

  test('an author edits and deletes, and each person counts once through the edits', async () => {
    const made = await create(ann, {
      start: '2034-07-01T18:30',
      end: '2034-07-01T20:00',
      timeZone: 'Europe/Lisbon',
      location: 'Mill',
    })
    expect(made).toMatchObject({ start: at('2034-07-01T17:30Z'), timeZone: 'Europe/Lisbon', author: ann.pubkey })
    await answer(bob, made, 'declined')
    await answer(bob, made, 'accepted')
    const stale = calendarRsvp(made.event, 'tentative')
    await (
      await bob.connect()
    ).publish(bob.sign({ ...stale, tags: [['d', 'other'], ...stale.tags.slice(1)], created_at: 9 }))
    await expect(edit(bob, made, { title: 'Mine' })).rejects.toThrow(/403.*only its author/)

    const rsvps = { accepted: 1, tentative: 0, declined: 0 }
    const renamed = await edit(ann, made, { title: 'Fair' })
    expect(renamed).toMatchObject({ uid: made.uid, start: made.start, end: made.end, location: 'Mill', rsvps })
    const moved = await edit(ann, renamed, { start: '2034-09-09' })
    expect(await between(bob, '2034-01-01', '2035-01-01')).toMatchObject([
      { title: 'Fair', allDay: true, rsvps, myRsvp: { status: 'accepted' } },
    ])
    await ann.act('calendar.delete', { id: moved.id, signedEvent: ann.sign(calendarDeletion(moved.event)) })
    expect(await between(bob, '2034-01-01', '2035-01-01')).toEqual([])
  })

  test("a cohort's event is whole for it, its author and admins, and only times for others on every path", async () => {
    const smith = await memberOf(hall, 'Smiths')
    const [admin, mod] = [await hall.member('admin'), await hall.member('mod')]
    const outside = await mod.connect()
    await outside.subscribe('live', { kinds: [31923, 31925], limit: 0 })
    const made = await create(ann, {
      title: 'Forge',
      description: 'anvilword',
      location: 'Cellar',
      cohort: 'smiths',
      start: at('2035-05-05'),
    })
    await answer(smith, made, 'accepted')
    const year = (person: Person) => between(person, '2035-01-01', '2036-01-01')
    for (const person of [ann, smith, admin])
      expect(await year(person)).toMatchObject([{ title: 'Forge', restricted: false, rsvps: { accepted: 1 } }])

    const { id, uid, start, end } = made
    const masked = { id, uid, start, end, allDay: false, restricted: true, title: 'Event details restricted' }
    expect(await year(mod)).toEqual([masked])
    expect(await mod.act('calendar.get', { id })).toEqual({ ...masked, answers: [] })
    await expect(answer(mod, made, 'accepted')).rejects.toThrow('403')
    expect(await outside.delivered('live')).toEqual([])
    expect(
      await outside.query({ ids: [id] }, { search: 'anvilword' }, { authors: [smith.pubkey], kinds: [31925] }),
    ).toEqual([])

    await hall.owner.act('roles.edit', { id: smith.roleId, name: 'Farriers' })
    expect(await year(smith)).toEqual([masked])
  })

  test('an event in a closed channel is not even masked', async () => {
    const { id } = await hall.owner.act('channels.create', { name: 'staff', readPermission: 'admin' })
    const draft = calendarEvent({ title: 'Closed', start: '2036-02-02' })
    await hall.owner.act('calendar.create', {
      signedEvent: hall.owner.sign({ ...draft, tags: [...draft.tags, ['h', id]] }),
    })
    expect(await between(hall.owner, '2036-01-01', '2037-01-01')).toHaveLength(1)
    expect(await between(bob, '2036-01-01', '2037-01-01')).toEqual([])
  })

  test('an edit that is older than the event is refused as such', async () => {
    const { id, event } = await create(hall.owner, { start: '2042-03-01' })
    const signedEvent = hall.owner.sign({ kind: event.kind, tags: event.tags, created_at: event.created_at - 1 })
    await expect(hall.owner.act('calendar.edit', { id, signedEvent })).rejects.toThrow(/409.*newer version/)
  })

  test("an admin cannot take down an owner's event, but may their own", async () => {
    const admin = await hall.member('admin')
    const [owners, own] = [
      await create(hall.owner, { start: '2041-03-01' }),
      await create(admin, { start: '2041-03-01' }),
    ]
    for (const name of ['calendar.supersede', 'calendar.remove']) {
      await expect(admin.act(name, { id: owners.id })).rejects.toThrow('403')
    }
    await admin.act('calendar.remove', await admin.act('calendar.supersede', { id: own.id }))
    expect(await between(admin, '2041-03-01', '2041-03-02')).toMatchObject([{ id: owners.id }])
  })

  test("an admin supersedes an event with the community's, which its author cannot undo, and removes it", async () => {
    const made = await create(ann, { start: '2037-03-03', location: 'Mill' })
    await answer(bob, made, 'tentative')
    await expect(bob.act('calendar.supersede', { id: made.id })).rejects.toThrow('403')
    const first = await hall.owner.act('calendar.supersede', { id: made.id, title: 'Grand moot' })
    const { id } = await hall.owner.act('calendar.supersede', { id: first.id, start: '2037-03-04' })
    await (await ann.connect()).publish(ann.sign(calendarEvent({ title: 'Back again' }, made.event)))
    const year = () => between(bob, '2037-01-01', '2038-01-01')
    expect(await year()).toMatchObject([
      {
        id,
        title: 'Grand moot',
        startDate: '2037-03-04',
        location: 'Mill',
        author: hall.relayPubkey,
        rsvps: { tentative: 1 },
      },
    ])
    const announced = await hall.owner.act('calendar.announce', { title: 'Feast', start: '2037-08-08' })
    expect(titles(await year())).toEqual(['Grand moot', 'Feast'])
    await hall.owner.act('calendar.remove', { id: announced.id })
    expect(titles(await year())).toEqual(['Grand moot'])
  })

  test('bad input names its cause', async () => {
    const start = at('2038-01-01')
    const cases: [object, RegExp][] = [
      [raw(31923, { title: 'x', start, end: start - 1 }), /400.*end: must be after the start/],
      [raw(31922, { title: 'x', start: '2038-01-01', end: '2038-01-01' }), /400.*day after the last/],
      [raw(31923, { title: 'x', start, start_tzid: 'Mars/Olympus' }), /400.*unknown time zone/],
      [raw(31923, { title: 'x', start: 'soon' }), /400.*start: must be a time/],
      [raw(31923, { title: ' ', start }), /400.*title/],
      [raw(31923, { title: 'x', start, cohort: 'Smihts' }), /400.*no role "Smihts"/],
      [ann.sign(), /400.*kind 31922 or 31923/],
      [bob.sign(calendarEvent({ title: 'x', start })), /403.*signed by the key/],
    ]
    for (const [signedEvent, cause] of cases)
      await expect(ann.act('calendar.create', { signedEvent })).rejects.toThrow(cause)
    const [one, two] = [await create(ann, { start }), await create(ann, { start })]
    await expect(edit(ann, { ...two, id: one.id }, {})).rejects.toThrow(/400.*d tag/)
    await expect(answer(ann, { ...two, id: one.id }, 'accepted')).rejects.toThrow(/400.*address of this event/)
    await expect(
      ann.act('calendar.delete', { id: one.id, signedEvent: ann.sign(calendarDeletion(two.event)) }),
    ).rejects.toThrow('400')
    await expect(between(ann, '2038-02-01', '2038-01-01')).rejects.toThrow(/400.*before from/)
    await expect(between(ann, '2038-01-01', '2038-02-01', 'Nowhere')).rejects.toThrow(/400.*unknown time zone/)
  })
})

test('a gateway lists the events of its upstream, and hides one that an admin removes', async () => {
  const upstream = await startHall({ open: true })
  const { owner } = await startHall({ upstream: upstream.wsUrl })
  const { id } = await create(upstream.owner, { start: '2027-03-03' })
  await create(owner, { start: '2027-05-05' })
  expect(await between(owner, '2027-03-01', '2027-04-01')).toMatchObject([{ id }])
  await owner.act('calendar.remove', { id })
  expect(await between(owner, '2027-03-01', '2027-04-01')).toEqual([])
})
