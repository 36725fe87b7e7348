import type { Job, JobParts } from '../jobs.ts'
import { snapshot } from './names.ts'
import { dueAmong } from './settle.ts'

export const snapshotJobs: readonly Job[] = [{ name: 'sign stale snapshots', everyMs: 250, run: signStaleSnapshots }]

/** A node that comes second finds the stored lists up to date, and signs nothing. */
async function signStaleSnapshots({ instance, runner }: JobParts): Promise<void> {
  const rows = await instance.storage.db
    .selectFrom('snapshots')
    .selectAll()
    .where(where => where.or([where('stale', '=', 1), where('name', '=', snapshot.roster)]))
    .orderBy('signed_at')
    .execute()
  for (const community of instance.communities.values()) {
    const own = rows.filter(row => row.community_id === community.id)
    const stale = own.filter(row => row.stale === 1)
    const names = dueAmong(community, stale).map(mark => mark.name)
    if (!own.some(row => row.name === snapshot.roster)) names.push(snapshot.roster)
    if (names.length === 0) continue
    await runner.maintain(community, async context => void names.forEach(context.outdate))
  }
}
