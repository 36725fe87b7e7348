import { inEachCommunity, type JobParts } from '../../community/jobs.ts'
import type { Community } from '../../community/state/model.ts'
import type { Feature } from '../feature.ts'
import { applyRetention, purgeMember } from './actions.ts'
import { outlived } from './policy.ts'
import { deleteSelected } from './sweep.ts'

export const retention: Feature = {
  actions: [applyRetention, purgeMember],
  jobs: [{ name: 'apply retention', everyMs: 3_600_000, run: inEachCommunity(deleteOutlived) }],
}

/** Nodes that run it together each delete and count what the others have left. */
async function deleteOutlived({ instance, runner }: JobParts, community: Community): Promise<void> {
  const events = await deleteSelected(instance.storage, community.id, outlived(community))
  if (events > 0)
    await runner.maintain(community, () => Promise.resolve({ action: applyRetention.name, details: { events } }))
}
