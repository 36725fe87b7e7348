import type { Job, JobParts } from '../../community/jobs.ts'
import { unixNow } from '../../nostr/time.ts'
import { openBlobStore } from '../../storage/blobs/open.ts'
import type { BlobStore } from '../../storage/blobs/store.ts'
import { clearAbandonedSpools } from './spool.ts'

export interface Blobs {
  store(): Promise<BlobStore>
  /** Removes those of these blobs, or of all, that no file uses. What fails is tried again by a later sweep. */
  release(names?: readonly string[]): Promise<void>
  /** Whether a sweep should run now. */
  takeTurn(): boolean
}

const SWEEP_EVERY_MS = 600_000
const MOST_NAMES_IN_A_QUERY = 500

export function blobService({ instance, site }: JobParts): Blobs {
  let opened: Promise<BlobStore> | undefined
  const store = (): Promise<BlobStore> =>
    (opened ??= openBlobStore({ dataDir: site.dataDir, env: site.env, settings: instance.find().settings }))

  let sweepAt = 0
  let communities = instance.communities.size
  instance.onAccessChange(() => {
    if (instance.communities.size < communities) sweepAt = 0
    communities = instance.communities.size
  })

  // A file only ever takes a blob that is held or in use, so one that is neither can go outside a transaction.
  async function release(names?: readonly string[]): Promise<void> {
    if (names?.length === 0) return
    let unused = instance.storage.db
      .selectFrom('media_blobs')
      .select('name')
      .where('held_until', '<', unixNow())
      .where(where =>
        where.not(
          where.exists(where.selectFrom('media_files').select('blob').whereRef('blob', '=', 'media_blobs.name')),
        ),
      )
    if (names && names.length <= MOST_NAMES_IN_A_QUERY) unused = unused.where('name', 'in', names)
    for (const { name } of await unused.execute()) {
      await (await store()).remove(name)
      await instance.storage.transaction(({ db }) => db.deleteFrom('media_blobs').where('name', '=', name).execute())
    }
  }

  return {
    store,
    release: names => release(names).catch(err => instance.logger.warn({ err }, 'unused blobs were not removed')),
    takeTurn() {
      if (Date.now() < sweepAt) return false
      sweepAt = Date.now() + SWEEP_EVERY_MS
      return true
    },
  }
}

export const sweepBlobs: Job = {
  name: 'remove unused blobs',
  everyMs: 1000,
  async run({ site }) {
    const blobs = site.service(blobService)
    if (!blobs.takeTurn()) return
    await blobs.release()
    await clearAbandonedSpools(site)
  },
}
