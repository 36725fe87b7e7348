import { expect, test } from 'vitest'
import { createOperator, expectFailure } from '../admin/operator.ts'
import { startHall } from '../support/hall.ts'
import { at } from './support.ts'

test('the CLI signs an event, its edit, an answer and its deletion', async () => {
  const hall = await startHall()
  const ann = await hall.member()
  const cli = createOperator(hall.url, { GUILDHALL_NSEC: ann.nsec })
  const create = ['calendar', 'create', '--title', 'Moot', '--start', '2027-03-01T18:30', '--time-zone']
  expectFailure(await cli.run([...create, 'Mars/Olympus']), 1, 'unknown time zone')
  const made = await cli.json(...create, 'Asia/Tokyo')
  const { id } = await cli.json('calendar', 'edit', made.id, '--end', '2027-03-01T20:00')
  const answered = await cli.json('calendar', 'rsvp', id, '--status', 'accepted')
  expect(answered).toMatchObject({
    start: at('2027-03-01T09:30Z'),
    end: at('2027-03-01T11:00Z'),
    rsvps: { accepted: 1 },
  })
  await cli.json('calendar', 'delete', id, '--yes')
  expect(await ann.act('calendar.list')).toEqual({ events: [], hasMore: false })
})
