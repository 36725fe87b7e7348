import { unixNow } from '../../nostr/time.ts'
import type { ChangeContext } from '../actions/define.ts'
import { loadLayout } from '../state/load.ts'
import type { Community } from '../state/model.ts'
import { snapshot, splitName } from './names.ts'
import { signSnapshot, type Mark } from './sign.ts'

/** How far ahead of the clock rising timestamps may run before changes are coalesced. */
const MOST_LEAD_SECONDS = 5
/** A greater lead is not from a burst but from a clock that was set back, and waiting would not end it. */
const SET_BACK_SECONDS = 60
/** A list of more keys than this is signed once in `LONG_LIST_REST_SECONDS` at most. */
const LONG_LIST = 500
const LONG_LIST_REST_SECONDS = 5
/** Signing holds the one writer, so a transaction leaves what is beyond this to the job. */
const MOST_PER_TRANSACTION = 16

/** Marks the snapshots as stale, and signs those that are due. The job finds the others by their marks. */
export async function settleSnapshots(context: ChangeContext, names: readonly string[]): Promise<void> {
  if (names.length === 0) return
  const { db, community } = context
  const layout = await loadLayout(db, community.id)
  const everyAdminList = (): string[] => [...layout.categories.keys(), ...layout.channels.keys()].map(snapshot.seats)
  const own = names.filter(name => name !== snapshot.staff)
  const marks = await markStale(context, names.includes(snapshot.staff) ? [...own, ...everyAdminList()] : own)
  for (const mark of dueAmong(community, marks)) await signSnapshot(context, layout, mark)
}

/** For a change that must not wait out a burst, such as hiding a group. Gives the newest timestamp before it. */
export async function signAtOnce(context: ChangeContext, names: readonly string[]): Promise<number> {
  const layout = await loadLayout(context.db, context.community.id)
  const marks = await markStale(context, names)
  for (const mark of marks) await signSnapshot(context, layout, mark)
  return Math.max(...marks.map(mark => mark.signed_at))
}

/** As many as one transaction may sign. */
export function dueAmong(community: Community, marks: readonly Mark[]): Mark[] {
  const due: Mark[] = []
  for (const mark of marks) if (due.length < MOST_PER_TRANSACTION && isDue(community, mark)) due.push(mark)
  return due
}

function isDue(community: Community, { name, signed_at }: Mark): boolean {
  const lead = signed_at - unixNow()
  if (lead <= -LONG_LIST_REST_SECONDS || lead > SET_BACK_SECONDS) return true
  return lead < MOST_LEAD_SECONDS && !isLong(community, name)
}

function isLong({ people }: Community, name: string): boolean {
  if (people.size <= LONG_LIST) return false
  if (name === snapshot.roster) return true
  const { id } = splitName(name)
  return name === snapshot.seats(id) && [...people.values()].filter(({ seats }) => seats.has(id)).length > LONG_LIST
}

async function markStale({ db, community }: ChangeContext, names: readonly string[]): Promise<Mark[]> {
  const marks: Mark[] = []
  for (const name of new Set(names)) {
    const marking = db
      .insertInto('snapshots')
      .values({ community_id: community.id, name, signed_at: 0, stale: 1 })
      .onConflict(conflict => conflict.columns(['community_id', 'name']).doUpdateSet({ stale: 1 }))
    marks.push(await marking.returning(['name', 'signed_at']).executeTakeFirstOrThrow())
  }
  return marks
}
