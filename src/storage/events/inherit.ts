import { allOf, type Audience } from '../audience.ts'
import type { EventEntry } from '../types.ts'
import { namesOf, targetKey } from './index-keys.ts'
import type { EventTables } from './ports.ts'

type Restricted = Pick<EventEntry, 'event' | 'audience'>

/** `own` joined with the audiences of whichever targets are restricted. */
export function inheritedAudience(
  own: Audience,
  targets: readonly string[],
  restricted: ReadonlyMap<string, Restricted>,
): Audience {
  if (restricted.size === 0) return own
  const inherited = targets.flatMap(target => restricted.get(target)?.audience ?? [])
  return inherited.length === 0 ? own : allOf([own, ...inherited])
}

/**
 * Passes the audiences of newly stored events to the events that target them, and so on down. It ends, even in a
 * cycle, because demands are only ever added. Gives the new audiences by event id.
 */
export async function restrictDependents(
  tables: EventTables,
  communityId: number,
  newlyRestricted: readonly Restricted[],
): Promise<Map<string, Audience>> {
  const changed = new Map<string, Audience>()
  let sources = newlyRestricted
  while (sources.length > 0) {
    const byName = new Map(sources.flatMap(source => namesOf(source.event).map(name => [name, source] as const)))
    const keys = [...byName.keys()].map(name => targetKey(communityId, name))
    const next: Restricted[] = []
    for (const dependent of await tables.find(keys, 'all')) {
      const audience = inheritedAudience(dependent.audience, dependent.targets, byName)
      if (dependent.communityId !== communityId || audience === dependent.audience) continue
      await tables.restrict(dependent, audience)
      changed.set(dependent.event.id, audience)
      next.push({ event: dependent.event, audience })
    }
    sources = next
  }
  return changed
}
