import { sql, type Selectable, type SelectQueryBuilder } from 'kysely'
import { z } from 'zod'
import type { Context } from '../../community/actions/define.ts'
import { UnixTime } from '../../community/actions/fields.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { MediaTables } from '../../storage/feature-tables/media.ts'
import type { Tables } from '../../storage/tables.ts'

export type FileRow = Selectable<MediaTables['media_files']>

/** A blob descriptor of Blossom. */
export const Descriptor = z.object({
  url: z.string(),
  sha256: z.string(),
  size: z.int(),
  type: z.string(),
  uploaded: UnixTime,
})

export type Descriptor = z.infer<typeof Descriptor>

export interface Usage {
  files: number
  bytes: number
}

type Files = SelectQueryBuilder<Tables, 'media_files', object>

export function filesOf({ db, community }: Context, pubkey?: string): Files {
  const all = db.selectFrom('media_files').where('community_id', '=', community.id)
  return pubkey === undefined ? all : all.where('pubkey', '=', pubkey)
}

/** Newest first, with no thumbnails. */
export function uploadsOf(context: Context, pubkey?: string): SelectQueryBuilder<Tables, 'media_files', FileRow> {
  return filesOf(context, pubkey)
    .selectAll()
    .whereRef('original', '=', 'sha256')
    .orderBy('created_at', 'desc')
    .orderBy('sha256')
    .orderBy('pubkey')
    .orderBy('purpose')
    .orderBy('channel_id')
}

/** The same bytes count once. A thumbnail adds to the bytes alone. */
export async function usageOf(context: Context, pubkey?: string): Promise<Usage> {
  const distinct = filesOf(context, pubkey)
    .select(['size', sql<number>`max(case when original = sha256 then 1 else 0 end)`.as('listed')])
    .groupBy(['sha256', 'size'])
  const { files, bytes } = await context.db
    .selectFrom(distinct.as('kept'))
    .select(({ fn }) => [fn.sum('listed').as('files'), fn.sum('size').as('bytes')])
    .executeTakeFirstOrThrow()
  return { files: Number(files), bytes: Number(bytes) }
}

export function urlOf({ site, community }: Context, file: Pick<FileRow, 'sha256' | 'extension'>): string {
  return `${site.urlOf(community)}/${file.sha256}.${file.extension}`
}

export function descriptorOf(context: Context, file: FileRow): Descriptor {
  const { sha256, size, type, created_at } = file
  return { url: urlOf(context, file), sha256, size, type, uploaded: created_at }
}

export function noSuchFile(): Refusal {
  return new Refusal('not-found', 'there is no such file here')
}
