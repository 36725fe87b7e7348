import type { Selectable } from 'kysely'
import { getConversationKey } from 'nostr-tools/nip44'
import { finalizeEvent, getPublicKey } from 'nostr-tools/pure'
import type { Tables } from '../../storage/tables.ts'
import type { StateChange } from '../../storage/types.ts'
import type { Keyring } from '../keyring.ts'
import { pinsFor, type Pins } from '../settings/pins.ts'
import { DEFAULT_SLUG, loadLayout, loadOwners, loadPeople, loadRules, loadSettings, type Db } from './load.ts'
import type { Community } from './model.ts'

/** `person` takes the public key as the change's key; `community` is for one that was made or deleted. */
export type StatePart = 'community' | 'owners' | 'settings' | 'person' | 'people' | 'layout' | 'rules'

export interface Directory {
  communities: Map<number, Community>
  keyring: Keyring
  pins: Pins
}

const MOST_PEOPLE_BY_KEY = 500

/**
 * Reads the changed state, and gives a function that puts it in force. The runner reads inside the transaction and
 * applies at the commit, so memory and disk change in one step.
 */
export async function prepareReload(
  directory: Directory,
  db: Db,
  changes: readonly StateChange[] | 'all',
): Promise<() => void> {
  const steps: (() => void)[] = []
  const has = (part: StatePart, id?: number): boolean =>
    changes === 'all' || changes.some(change => change.part === part && (id === undefined || change.communityId === id))

  const owners = has('owners') ? await loadOwners(db) : undefined
  for (const community of directory.communities.values()) {
    const { id } = community
    const fresh: Partial<Community> = owners ? { instanceOwners: owners } : {}
    if (has('settings')) fresh.settings = await loadSettings(db, id, community.pins)
    if (has('layout', id)) fresh.layout = await loadLayout(db, id)
    if (has('rules', id) || owners) fresh.rules = await loadRules(db, id)

    const keys = changes === 'all' ? [] : changedKeys(changes, id)
    if (has('people', id) || keys.length > MOST_PEOPLE_BY_KEY) fresh.people = await loadPeople(db, id)
    else if (keys.length > 0) steps.push(await preparePeople(db, community, keys))
    steps.push(() => Object.assign(community, fresh))
  }
  if (has('community')) steps.push(await prepareCommunities(directory, db))
  return () => steps.forEach(step => step())
}

function changedKeys(changes: readonly StateChange[], communityId: number): string[] {
  const ofPeople = changes.filter(change => change.part === 'person' && change.communityId === communityId)
  return [...new Set(ofPeople.flatMap(change => change.key ?? []))]
}

async function preparePeople(db: Db, community: Community, pubkeys: string[]): Promise<() => void> {
  const people = await loadPeople(db, community.id, pubkeys)
  return () => {
    for (const pubkey of pubkeys) {
      const person = people.get(pubkey)
      if (person) community.people.set(pubkey, person)
      else community.people.delete(pubkey)
    }
  }
}

async function prepareCommunities(directory: Directory, db: Db): Promise<() => void> {
  const { communities } = directory
  const rows = await db.selectFrom('communities').selectAll().orderBy('id').execute()
  const added: Community[] = []
  for (const row of rows) if (!communities.has(row.id)) added.push(await loadCommunity(directory, db, row))
  return () => {
    for (const id of communities.keys()) if (!rows.some(row => row.id === id)) communities.delete(id)
    for (const community of added) communities.set(community.id, community)
  }
}

async function loadCommunity(directory: Directory, db: Db, row: Selectable<Tables['communities']>): Promise<Community> {
  const { id, slug, host } = row
  const isDefault = slug === DEFAULT_SLUG
  const pins = pinsFor(directory.pins, isDefault)
  const secretKey = directory.keyring.unseal(row.sealed_key)
  return {
    id,
    slug,
    host,
    isDefault,
    pins,
    pubkey: getPublicKey(secretKey),
    sign: template => finalizeEvent({ ...template }, secretKey),
    conversationKey: pubkey => getConversationKey(secretKey, pubkey),
    instanceOwners: await loadOwners(db),
    settings: await loadSettings(db, id, pins),
    people: await loadPeople(db, id),
    layout: await loadLayout(db, id),
    rules: await loadRules(db, id),
  }
}
