import type { ChangeContext, TaskContext } from '../../community/actions/define.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { newBlobName } from '../../storage/blobs/store.ts'
import { requireDestination } from './access.ts'
import { blobService } from './blobs.ts'
import { descriptorOf, filesOf, type Descriptor } from './files.ts'
import { requireRoom } from './limits.ts'
import type { Spooled } from './spool.ts'
import type { Labels } from './upload.ts'

const HOLD_SECONDS = 86_400

/** Stores the bytes and then records them, so that a record never lacks its bytes. */
export function keep(
  context: TaskContext,
  labels: Labels,
  original: Spooled,
  thumbnail?: Spooled,
): Promise<Descriptor & { isNew: boolean }> {
  const files = thumbnail ? [original, thumbnail] : [original]
  return withBlobs(context, files, blobOf =>
    context.step(async change => {
      // The copy took time, and other uploads may have used the room.
      requireDestination(change, labels)
      await requireRoom(change, files)
      if (thumbnail) await record(change, labels, thumbnail, original, blobOf(thumbnail))
      const isNew = await record(change, labels, original, original, blobOf(original))
      const file = await filesOf(change, change.actor.pubkey)
        .selectAll()
        .where('sha256', '=', original.sha256)
        .orderBy('created_at')
        .executeTakeFirstOrThrow()
      return { ...descriptorOf(change, file), isNew }
    }),
  )
}

/** Copies files to the store, and takes out again those that `work` finds no use for. */
async function withBlobs<T>(
  { site, instance }: TaskContext,
  files: readonly Spooled[],
  work: (blobOf: (file: Spooled) => string) => Promise<T>,
): Promise<T> {
  const blobs = site.service(blobService)
  const nameByFile = new Map(files.map(file => [file, newBlobName(file.sha256)]))
  const names = [...nameByFile.values()]
  const holdUntil = (held_until: number): Promise<unknown> =>
    instance.storage.transaction(({ db }) =>
      db
        .insertInto('media_blobs')
        .values(names.map(name => ({ name, held_until })))
        .onConflict(conflict => conflict.column('name').doUpdateSet({ held_until }))
        .execute(),
    )
  await holdUntil(unixNow() + HOLD_SECONDS)
  try {
    const store = await blobs.store()
    for (const [{ path }, name] of nameByFile) {
      await store.put(name, path).catch((err: unknown) => {
        instance.logger.error({ err }, 'a blob was not stored')
        throw new Refusal('error', "the file could not be stored; the server's log has the cause")
      })
    }
    return await work(file => nameByFile.get(file) ?? '')
  } finally {
    await holdUntil(0)
    await blobs.release(names)
  }
}

async function record(
  context: ChangeContext,
  { purpose, channelId, name }: Labels,
  { sha256, type, extension, size }: Spooled,
  original: Spooled,
  newBlob: string,
): Promise<boolean> {
  const { db, community, actor } = context
  const twin = await filesOf(context).select('blob').where('sha256', '=', sha256).executeTakeFirst()
  const added = await db
    .insertInto('media_files')
    .values({
      ...{ community_id: community.id, pubkey: actor.pubkey, purpose, channel_id: channelId ?? '' },
      ...{ sha256, type, extension, size, original: original.sha256, blob: twin?.blob ?? newBlob },
      name: name || null,
      created_at: unixNow(),
    })
    .onConflict(conflict => conflict.doNothing())
    .returning('sha256')
    .execute()
  return added.length > 0
}
