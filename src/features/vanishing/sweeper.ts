import { findEvents } from '../../community/find-events.ts'
import type { JobParts } from '../../community/jobs.ts'
import { KIND } from '../../community/kinds.ts'
import { batchesOf } from '../../community/members/batches.ts'
import type { Service } from '../../community/services.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import { blobService } from '../media/blobs.ts'

/** Each has a `pubkey` and a `created_at`. What a key makes after its request stays, as its events do. */
const TABLES = ['media_files', 'nip05_names', 'badge_templates'] as const
/** Nothing tells the server of a request that comes by import. */
const SWEEP_EVERY_MS = 600_000
/** Anyone may ask to vanish, so a flood of requests must not become a flood of sweeps. */
const PAUSE_AS_LONG_AS_SWEEPS = 20

/** It compares the tables with the stored requests, so a crash in between leaves nothing behind for good. */
export const sweeper: Service<{ catchUp(): Promise<void> }> = parts => {
  const { communities, storage } = parts.instance
  const sweptAt = new Map<number, number>()
  let pausedUntil = 0
  const close = storage.bus.onEvent(({ communityId, event }) => {
    if (event.kind === KIND.vanish) sweptAt.delete(communityId)
  })

  async function catchUp(): Promise<void> {
    const start = performance.now()
    if (start < pausedUntil) return
    for (const id of communities.keys()) {
      if (start - (sweptAt.get(id) ?? -Infinity) < SWEEP_EVERY_MS) continue
      sweptAt.set(id, start)
      await sweep(parts, id)
    }
    pausedUntil = start + (performance.now() - start) * PAUSE_AS_LONG_AS_SWEEPS
  }

  return { catchUp, close }
}

async function sweep({ instance: { storage }, site }: JobParts, communityId: number): Promise<void> {
  for (const table of TABLES) {
    const holders = await storage.db
      .selectFrom(table)
      .select(({ fn }) => ['pubkey', fn.min('created_at').as('oldest')])
      .where('community_id', '=', communityId)
      .groupBy('pubkey')
      .execute()
    const oldestOf = new Map(holders.map(({ pubkey, oldest }) => [pubkey, Number(oldest)]))
    const filters = [...batchesOf([...oldestOf.keys()])].map(authors => ({ kinds: [KIND.vanish], authors }))
    const requests = await findEvents(storage.events, unrestrictedScope(communityId), filters)
    const due = requests.filter(({ pubkey, created_at }) => created_at >= (oldestOf.get(pubkey) ?? Infinity))
    for (const { pubkey, created_at } of due) {
      await storage.transaction(({ db }) =>
        db
          .deleteFrom(table)
          .where('community_id', '=', communityId)
          .where('pubkey', '=', pubkey)
          .where('created_at', '<=', created_at)
          .execute(),
      )
    }
    if (table === 'media_files' && due.length > 0) await site.service(blobService).release()
  }
}
