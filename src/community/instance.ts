import { mkdirSync } from 'node:fs'
import { generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { Refusal } from '../nostr/refusal.ts'
import { unixNow } from '../nostr/time.ts'
import type { Logger } from '../runtime/logger.ts'
import { openStorage } from '../storage/open.ts'
import type { EventEntry, StateChange, StateChanges, Storage, Transaction } from '../storage/types.ts'
import { openKeyring, type Keyring } from './keyring.ts'
import { addOwner, ensureOwner } from './owners.ts'
import type { Pins } from './settings/pins.ts'
import { DEFAULT_SLUG, type Db } from './state/load.ts'
import type { Community } from './state/model.ts'
import { prepareReload, type Directory } from './state/reload.ts'

export interface InstanceOptions {
  dataDir: string
  databaseUrl?: string
  secret?: string
  publicUrl?: string
  adminPubkeys?: string[]
  relayKey?: Uint8Array
  pins?: Pins
  logger: Logger
}

/** One deployment: its storage, and its communities in memory. */
export interface Instance {
  /** Its bus delivers a change's events only once that change is in force. */
  readonly storage: Storage
  readonly keyring: Keyring
  readonly logger: Logger
  readonly communities: ReadonlyMap<number, Community>
  /** The default community, or the one with this id or slug. */
  find(idOrSlug?: string): Community
  /** Puts in force all that other processes have committed so far. Not for use inside a transaction. */
  refresh(): Promise<void>
  /** A transaction that starts from the newest state, and whose announced changes are in force when it resolves. */
  change<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>
  onAccessChange(listener: () => void): void
  addOwner(pubkey: string): Promise<void>
  /** Adds the key that `make` gives, unless there is an owner. Of nodes that start together, one calls it. */
  ensureOwner(make: () => string): Promise<void>
  close(): Promise<void>
}

export async function openInstance(options: InstanceOptions): Promise<Instance> {
  const { dataDir, databaseUrl, logger } = options
  if (databaseUrl && !options.secret) {
    throw new Refusal(
      'invalid',
      '--database-url needs GUILDHALL_SECRET, the same on every node, to encrypt stored keys',
    )
  }
  mkdirSync(dataDir, { recursive: true, mode: 0o700 })
  const storage = await openStorage({ dataDir, databaseUrl, logger })
  try {
    const keyring = await storage.transaction(async ({ db }) => {
      const opened = await openKeyring(db, dataDir, options.secret)
      await ensureDefaultCommunity(db, opened, options.relayKey)
      return opened
    })
    const instance = await trackState(
      storage,
      { communities: new Map(), keyring, pins: options.pins ?? new Map() },
      logger,
    )
    for (const pubkey of options.adminPubkeys ?? []) await instance.addOwner(pubkey)
    return instance
  } catch (error) {
    await storage.close()
    throw error
  }
}

async function ensureDefaultCommunity(db: Db, keyring: Keyring, relayKey: Uint8Array | undefined): Promise<void> {
  const row = await db.selectFrom('communities').selectAll().where('slug', '=', DEFAULT_SLUG).executeTakeFirst()
  if (!row) {
    const sealed_key = keyring.seal(relayKey ?? generateSecretKey())
    await db.insertInto('communities').values({ slug: DEFAULT_SLUG, sealed_key, created_at: unixNow() }).execute()
    return
  }
  const storedPubkey = getPublicKey(keyring.unseal(row.sealed_key))
  if (!relayKey || getPublicKey(relayKey) === storedPubkey) return
  await db
    .updateTable('communities')
    .set({ sealed_key: keyring.seal(relayKey) })
    .where('id', '=', row.id)
    .execute()
  // Clients trust only lists signed by the current key.
  await db.updateTable('snapshots').set({ stale: 1 }).where('community_id', '=', row.id).execute()
}

function isNews(changes: StateChanges): boolean {
  return changes === 'all' || changes.length > 0
}

async function trackState(storage: Storage, directory: Directory, logger: Logger): Promise<Instance> {
  const accessListeners = new Set<() => void>()
  const eventListeners = new Set<(entry: EventEntry) => void>()
  let held: EventEntry[] | undefined
  let turn: Promise<unknown> = Promise.resolve()

  // Reloads take turns, or an older read could be applied over a newer one.
  const inTurn = <T>(task: () => Promise<T>): Promise<T> => {
    const result = turn.then(task)
    turn = result.catch(() => undefined)
    return result
  }
  const deliver = (entry: EventEntry): void => {
    if (held) held.push(entry)
    else for (const listener of eventListeners) listener(entry)
  }
  const enforce = (apply: () => void): void => {
    apply()
    for (const listener of accessListeners) listener()
  }
  const reload = (changes: StateChanges): Promise<void> =>
    inTurn(async () => enforce(await prepareReload(directory, storage.db, changes)))

  async function change<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    let apply: (() => void) | undefined
    try {
      const result = await storage.transaction(async transaction => {
        const unheard = await transaction.unheardChanges()
        if (isNews(unheard)) enforce(await prepareReload(directory, transaction.db, unheard))
        const changes: StateChange[] = []
        const value = await work({ ...transaction, announce: part => void changes.push(part) })
        if (changes.length === 0) return value
        changes.forEach(part => transaction.announce(part))
        apply = await prepareReload(directory, transaction.db, changes)
        held = []
        return value
      })
      if (apply) enforce(apply)
      return result
    } finally {
      const waiting = held
      held = undefined
      waiting?.forEach(deliver)
    }
  }

  storage.bus.onEvent(deliver)
  storage.bus.onChange(reload)
  await reload('all')

  const instance: Instance = {
    storage: {
      engine: storage.engine,
      db: storage.db,
      events: storage.events,
      transaction: work => storage.transaction(work),
      isHealthy: () => storage.isHealthy(),
      close: () => storage.close(),
      bus: {
        publish: entry => storage.bus.publish(entry),
        onChange: listener => storage.bus.onChange(listener),
        unheardChanges: () => storage.bus.unheardChanges(),
        onEvent(listener) {
          eventListeners.add(listener)
          return () => eventListeners.delete(listener)
        },
      },
    },
    keyring: directory.keyring,
    logger,
    communities: directory.communities,
    find(idOrSlug = DEFAULT_SLUG) {
      for (const community of directory.communities.values()) {
        if (community.slug === idOrSlug || String(community.id) === idOrSlug) return community
      }
      throw new Refusal('not-found', `there is no community ${JSON.stringify(idOrSlug)} here`)
    },
    async refresh() {
      const unheard = await storage.bus.unheardChanges()
      if (isNews(unheard)) await reload(unheard)
    },
    change: work => inTurn(() => change(work)),
    onAccessChange: listener => void accessListeners.add(listener),
    addOwner: pubkey => addOwner(instance, pubkey),
    ensureOwner: make => ensureOwner(instance, make),
    // Closing waits for a reload that is under way, so it must not hold the turn itself.
    close: () => turn.then(() => storage.close()),
  }
  return instance
}
