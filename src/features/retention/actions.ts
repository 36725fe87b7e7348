import { z } from 'zod'
import { defineTask, type Context } from '../../community/actions/define.ts'
import { Pubkey, Reason } from '../../community/actions/fields.ts'
import { currentLayout } from '../../community/channels/find.ts'
import { dropPin } from '../../community/messages/pins.ts'
import { isBanned } from '../../community/standing.ts'
import { isHex64 } from '../../nostr/hex.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import { usageOf } from '../media/files.ts'
import { purgeFiles } from '../media/remove.ts'
import { outlived, writtenBy } from './policy.ts'
import { countSelected, deleteSelected } from './sweep.ts'

const Deleted = z.object({ events: z.int().describe('Events deleted') })

export const applyRetention = defineTask({
  name: 'retention.apply',
  summary: 'Delete now what the retention settings no longer keep; this also runs every hour',
  route: 'POST /api/admin/retention/apply',
  needs: 'owner',
  destructive: true,
  input: z.object({}),
  output: Deleted,
  async plan({ instance, community }) {
    const selections = outlived(community)
    if (selections.length === 0)
      throw new Refusal('conflict', 'everything is kept; set retention_days or retention_kinds first')
    return [`${await countSelected(instance.storage, community.id, selections)} events`]
  },
  async run({ instance, community, commit }) {
    // The audit entry comes first, so that a crash cannot leave a deletion without one.
    await commit(() => Promise.resolve())
    return { events: await deleteSelected(instance.storage, community.id, outlived(community)) }
  },
})

export const purgeMember = defineTask({
  name: 'members.purge',
  summary: "Delete a banned key's events and files",
  route: 'POST /api/admin/members/:pubkey/purge',
  needs: 'admin',
  destructive: true,
  input: z.object({ pubkey: Pubkey, reason: Reason }),
  output: Deleted.extend({ files: z.int().describe('Files deleted') }),
  async plan(context, { pubkey }) {
    requireBanned(context, pubkey)
    const events = await countSelected(context.instance.storage, context.community.id, [writtenBy(pubkey)])
    return [`${events} events`, `${(await usageOf(context, pubkey)).files} files`]
  },
  async run(context, { pubkey }) {
    const { instance, community, commit } = context
    const pins = await pinsOfAuthor(context, pubkey)
    await commit(async change => {
      requireBanned(change, pubkey)
      for (const pin of pins) {
        for (const channel of (await currentLayout(change)).channels.values()) await dropPin(change, channel, pin)
      }
    })
    const events = await deleteSelected(instance.storage, community.id, [writtenBy(pubkey)])
    return { events, files: await purgeFiles(context, pubkey) }
  },
})

function requireBanned({ community }: Context, pubkey: string): void {
  if (pubkey === community.pubkey) throw new Refusal('invalid', "the community's own key cannot be purged")
  if (!isBanned(community, pubkey)) throw new Refusal('conflict', 'only a banned key can be purged; ban it first')
}

/** Pinned ids and addresses. */
async function pinsOfAuthor({ community, events }: Context, pubkey: string): Promise<string[]> {
  const pins = [...community.layout.channels.values()].flatMap(channel => channel.pins)
  const pinned = await events.stamps(unrestrictedScope(community.id), { ids: pins.filter(isHex64), authors: [pubkey] })
  return [...pinned.map(({ id }) => id), ...pins.filter(pin => pin.split(':')[1] === pubkey)]
}
