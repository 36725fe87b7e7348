import type { ChangeContext, TaskContext } from '../../community/actions/define.ts'
import { blobService } from './blobs.ts'
import { usageOf } from './files.ts'

/** Deletes the rows of a key's files, or of one with its thumbnail. Gives their blobs, for `release`. */
export async function forgetFiles(
  { db, community }: ChangeContext,
  pubkey: string,
  sha256?: string,
): Promise<string[]> {
  const all = db.deleteFrom('media_files').where('community_id', '=', community.id).where('pubkey', '=', pubkey)
  const rows = await (sha256 ? all.where('original', '=', sha256) : all).returning('blob').execute()
  return rows.map(({ blob }) => blob)
}

/** Deletes every file of a key in the community, gives the space back, and counts them. */
export async function purgeFiles(context: TaskContext, pubkey: string): Promise<number> {
  const { files, blobs } = await context.step(async change => ({
    files: (await usageOf(change, pubkey)).files,
    blobs: await forgetFiles(change, pubkey),
  }))
  await context.site.service(blobService).release(blobs)
  return files
}
