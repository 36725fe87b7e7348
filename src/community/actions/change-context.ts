import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Transaction } from '../../storage/types.ts'
import { placementOf, scopeOf } from '../read-rule.ts'
import { settleSnapshots } from '../snapshots/settle.ts'
import type { Actor, ChangeContext, Context, Door, Site } from './define.ts'
import type { Instance } from '../instance.ts'
import type { Community } from '../state/model.ts'

export interface Setting {
  instance: Instance
  site: Site
  community: Community
  actor: Actor
  door: Door
}

export function createContext(setting: Setting): Context {
  const { instance, community, actor } = setting
  const scope: Context['scope'] = () => scopeOf(community, { address: actor.address, pubkeys: [actor.pubkey] })
  return { ...setting, db: instance.storage.db, events: instance.storage.events, scope }
}

export interface OpenChange {
  context: ChangeContext
  /** Signs what went out of date and writes the audit entry, if there is one. Gives the state that was touched. */
  finish: (entry?: AuditEntry) => Promise<string[]>
}

export interface AuditEntry {
  action: string
  target?: string
  reason?: string
  details: unknown
}

const LONGEST_DETAILS = 4000

export function openChange(setting: Setting, transaction: Transaction): OpenChange {
  const { community, actor, door } = setting
  const { db, events: writer } = transaction
  const outdated = new Set<string>()
  const touched = new Set<string>()
  let namedTarget: string | undefined

  const store = async (event: NostrEvent): Promise<boolean> => {
    const entry = { communityId: community.id, event, json: JSON.stringify(event), ...placementOf(community, event) }
    return (await writer.save(entry)).outcome === 'stored'
  }
  const context: ChangeContext = {
    ...createContext(setting),
    db,
    writer,
    store,
    changed(part, key) {
      touched.add(key === undefined ? part : `${part} ${key}`)
      transaction.announce({ communityId: community.id, part, key })
    },
    async emit(draft) {
      const event = community.sign({ content: '', created_at: unixNow(), ...draft })
      await store(event)
      return event
    },
    outdate: snapshot => void outdated.add(snapshot),
    audit: ({ target }) => void (namedTarget = target),
  }

  async function finish(entry?: AuditEntry): Promise<string[]> {
    await settleSnapshots(context, [...outdated])
    if (entry) {
      const details = JSON.stringify(entry.details)
      // The log of a deleted community goes with it, so its end is told in the default one.
      const home = await db.selectFrom('communities').select('id').where('id', '=', community.id).executeTakeFirst()
      await db
        .insertInto('audit')
        .values({
          community_id: home?.id ?? setting.instance.find().id,
          actor: actor.pubkey,
          action: entry.action,
          target: namedTarget ?? entry.target,
          reason: entry.reason,
          door,
          details: details.length > LONGEST_DETAILS ? JSON.stringify({ bytes: details.length }) : details,
          created_at: unixNow(),
        })
        .execute()
    }
    return [...touched]
  }
  return { context, finish }
}
