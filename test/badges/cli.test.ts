import { expect, test } from 'vitest'
import { createOperator } from '../admin/operator.ts'
import { startHall } from '../support/hall.ts'
import { shownOn } from './support.ts'

test('the CLI signs for its user, or leaves it to the community', async () => {
  const hall = await startHall()
  const { owner } = hall
  const cli = createOperator(hall.url, { GUILDHALL_NSEC: owner.nsec })
  const give = (name: string, ...flags: string[]) =>
    cli.json('badges', 'create-and-award', '--identifier', name, '--name', name, '--recipients', owner.npub, ...flags)
  const about = (badge: any) => ['--a-tag', badge.a_tag, '--award-event-id', badge.award_event_id]
  const [own, ours] = [await give('Own'), await give('Ours', '--as-community')]
  expect([own.a_tag, ours.a_tag]).toEqual([`30009:${owner.pubkey}:Own`, `30009:${hall.relayPubkey}:Ours`])

  for (const badge of [own, ours]) await cli.json('inbox', 'accept', ...about(badge))
  await cli.json('badges', 'create', '--identifier', 'Own', '--name', 'Renamed')
  await cli.json('inbox', 'order', '--award-event-ids', ours.award_event_id)
  expect(await shownOn(owner)).toEqual(['Ours', 'Renamed'])
  await cli.json('inbox', 'remove', ...about(ours))
  await cli.json('badges', 'revoke', '--award-event-id', own.award_event_id, '--yes')
  expect(await shownOn(owner)).toEqual([])
})
