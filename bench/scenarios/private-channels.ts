import { adminAt } from '../client/admin.ts'
import { withConnection } from '../client/pool.ts'
import { withGuildhall } from '../guildhall.ts'
import { announce } from '../progress.ts'
import { columnOf, cost, formatNumber, latencies, rate, type Figure } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { roomOccupants } from '../steps/fan-out.ts'
import { measureQueries } from '../steps/queries.ts'
import { percentilesOf, secondsTaken } from '../steps/statistics.ts'
import { measureSuite, type Measurements } from '../steps/suite.ts'
import { peopleOf } from '../workload/history.ts'
import { itemAt, times } from '../workload/random.ts'
import { signerNamed, type Signer } from '../workload/signer.ts'
import { loadWorkload } from '../workload/workload.ts'
import { buildPrivateCommunity, CHANNEL_IDS, GUEST, MEMBERS, OUTSIDER } from './private-community.ts'

const ADDITIONS = 100
const ROSTER = 13534
// The history is months old, and channels take only recent events by default.
const FLAGS = ['--set', `max_group_event_age=${2 ** 30}`]

/** The open workload again, with every conversation in a channel that needs a role. */
export async function privateChannels(run: Run): Promise<string> {
  const { seed, events } = run.options
  const open = await run.baseline()
  const workload = loadWorkload({ seed, eventCount: events, channelIds: CHANNEL_IDS })
  const occupants = roomOccupants()

  return withGuildhall(run.deployment('private', FLAGS), async guildhall => {
    const { urls } = guildhall
    const url = itemAt(urls, 0)
    const additionsWhenSmall = await measureAdditions(url, run.owner, 'a new community')
    announce('  members and channels')
    await buildPrivateCommunity(url, run.owner, [...occupants, ...peopleOf(seed, events)])

    const target = { urls, identity: (index: number): Signer => itemAt(occupants, index % occupants.length) }
    const measured = await measureSuite(target, workload, { channelId: itemAt(CHANNEL_IDS, 1) })
    const column = columnOf('Private', { ...measured, anonymousMegabytes: guildhall.megabytes('RssAnon') })
    requireSameAmounts(measured, open)
    await requireHiddenFromOutsider(urls)

    announce('  a reader of few channels, and new members')
    const mixed = itemAt(workload.querySets, workload.querySets.length - 1)
    const asGuest = itemAt(await measureQueries([{ urls, identity: () => GUEST }], mixed), 0)
    const figures = [
      rate('Mixed queries/s by a reader of a tenth of the channels', asGuest.perSecond),
      ...additionsWhenSmall,
      ...(await measureAdditions(url, run.owner, `${formatNumber(MEMBERS)} members`)),
    ]
    return `${formatTable([column], columnOf('Open', open))}\n\n${formatTable([{ name: 'Private', figures }])}`
  })
}

/** Adds members one after another, and counts the rosters that the relay signs meanwhile. */
function measureAdditions(url: string, owner: Signer, community: string): Promise<Figure[]> {
  const admin = adminAt(url, owner)
  const newcomers = times(ADDITIONS, index => signerNamed(`newcomer ${index} to ${community}`))
  return withConnection({ urls: [url], identity: () => owner }, async watcher => {
    await watcher.subscribe('roster', { kinds: [ROSTER], limit: 0 })
    const milliseconds: number[] = []
    let rosters = 0
    async function addAll(): Promise<void> {
      for (const { pubkey } of newcomers) {
        milliseconds.push(1000 * (await secondsTaken(() => admin('POST', '/api/admin/members', { pubkey }))))
      }
    }
    const added = addAll()
    const watched = watcher.listen(finish => {
      added.then(finish, finish)
      return { countEvent: () => void rosters++ }
    })
    await Promise.all([added, watched])
    return [
      ...latencies(`Adding one to ${community}`, percentilesOf(milliseconds)),
      cost(`Rosters signed while adding ${ADDITIONS} to ${community}`, rosters),
    ]
  })
}

/** The `h` tags change the events' ids, so only the amounts can be compared. */
function requireSameAmounts(measured: Measurements, open: Measurements): void {
  for (const [index, { name, eventsReturned }] of measured.queries.entries()) {
    const expected = itemAt(open.queries, index).eventsReturned
    if (eventsReturned !== expected) throw new Error(`${name}: ${eventsReturned} events came back, not ${expected}.`)
  }
}

/** The figures mean something only if the read rule was in force. */
async function requireHiddenFromOutsider(urls: readonly string[]): Promise<void> {
  const seen = await withConnection({ urls, identity: () => OUTSIDER }, connection =>
    connection.subscribe('peek', { kinds: [1, 6, 7, 9], limit: 1 }),
  )
  if (seen.length > 0) throw new Error('A member without a role could read a private channel.')
}
