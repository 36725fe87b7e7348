import type { NostrEvent } from '../../nostr/types.ts'
import { ALL_READERS } from '../audience.ts'
import type { NewEntry, SaveResult } from '../types.ts'
import { applyDeletion, applyVanish } from './erase.ts'
import { addressOf, namesOf } from './index-keys.ts'
import { inheritedAudience, restrictDependents } from './inherit.ts'
import { findByName } from './lookup.ts'
import type { EventTables, Tombstone } from './ports.ts'
import { toNewRow, type StoredEvent } from './rows.ts'
import { covers, DELETION, tombstoneKeysOf, VANISH } from './tombstones.ts'

interface Save {
  entry: NewEntry
  result: SaveResult
}

/** Saves of one community that cannot affect each other's outcome, and so are looked up and written together. */
interface Run {
  communityId: number
  saves: Save[]
  names: Set<string>
}

export async function saveEvents(tables: EventTables, entries: readonly NewEntry[]): Promise<SaveResult[]> {
  const saves = entries.map((entry): Save => ({ entry, result: { outcome: 'stored', audience: entry.audience } }))
  for (const run of splitIntoRuns(saves)) {
    await saveRun(tables, run)
    const restricted = run.saves
      .filter(({ result }) => result.outcome === 'stored' && result.audience !== ALL_READERS)
      .map(({ entry, result }) => ({ event: entry.event, audience: result.audience }))
    const changed = await restrictDependents(tables, run.communityId, restricted)
    if (changed.size === 0) continue
    // A reply that came just before its target must not go out on the bus with the audience it had then.
    for (const { entry, result } of saves) {
      if (entry.communityId === run.communityId) result.audience = changed.get(entry.event.id) ?? result.audience
    }
  }
  return saves.map(({ result }) => result)
}

function splitIntoRuns(saves: readonly Save[]): Run[] {
  const runs: Run[] = []
  const openRuns = new Map<number, Run>()
  for (const save of saves) {
    const { communityId, event } = save.entry
    const names = namesOf(event)
    let run = openRuns.get(communityId)
    if (!run || names.some(name => run?.names.has(name))) {
      run = { communityId, saves: [], names: new Set() }
      runs.push(run)
      openRuns.set(communityId, run)
    }
    run.saves.push(save)
    for (const name of names) run.names.add(name)
    if (event.kind === DELETION || event.kind === VANISH) openRuns.delete(communityId)
  }
  return runs
}

async function saveRun(tables: EventTables, { communityId, saves, names }: Run): Promise<void> {
  const existing = await findByName(tables, communityId, [...names])
  const targets = saves.flatMap(({ entry }) => entry.targets)
  const restrictedTargets = await findByName(tables, communityId, targets, 'restricted')
  const tombstones = await loadTombstones(tables, communityId, saves)

  const replaced: StoredEvent[] = []
  for (const { entry, result } of saves) {
    const { event } = entry
    const current = existing.get(addressOf(event) ?? event.id)
    result.audience = inheritedAudience(entry.audience, entry.targets, restrictedTargets)
    if (current?.event.id === event.id) result.outcome = 'duplicate'
    else if (isBuried(tombstones, communityId, event)) result.outcome = 'deleted'
    else if (current && !replaces(event, current.event)) result.outcome = 'superseded'
    else if (current) replaced.push(current)
  }

  const accepted = saves.filter(({ result }) => result.outcome === 'stored')
  if (replaced.length > 0) await tables.delete(replaced)
  if (accepted.length > 0) await tables.insert(accepted.map(({ entry, result }) => toNewRow(entry, result.audience)))
  const last = accepted.at(-1)?.entry.event
  if (last?.kind === DELETION) await applyDeletion(tables, communityId, last)
  if (last?.kind === VANISH) await applyVanish(tables, communityId, last)
}

function replaces(event: NostrEvent, current: NostrEvent): boolean {
  return event.created_at === current.created_at ? event.id < current.id : event.created_at > current.created_at
}

async function loadTombstones(
  tables: EventTables,
  communityId: number,
  saves: readonly Save[],
): Promise<Map<number, Tombstone[]>> {
  const keys = saves.flatMap(({ entry }) => tombstoneKeysOf(communityId, entry.event))
  const byKey = new Map<number, Tombstone[]>()
  for (const tombstone of await tables.findTombstones(communityId, keys)) {
    const filed = byKey.get(tombstone.key)
    if (filed) filed.push(tombstone)
    else byKey.set(tombstone.key, [tombstone])
  }
  return byKey
}

function isBuried(tombstones: ReadonlyMap<number, Tombstone[]>, communityId: number, event: NostrEvent): boolean {
  if (tombstones.size === 0) return false
  return tombstoneKeysOf(communityId, event).some(key => tombstones.get(key)?.some(found => covers(found, event)))
}
