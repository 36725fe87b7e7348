import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

export interface MediaTables {
  /** One upload of some bytes, by one key, for one audience. Uploads of the same bytes share a blob. */
  media_files: InCommunity & {
    sha256: string
    pubkey: string
    purpose: string
    /** Empty outside a channel. */
    channel_id: string
    /** A thumbnail names its picture here, and any other file itself. */
    original: string
    blob: string
    type: string
    extension: string
    size: number
    name: string | null
    created_at: number
  }
  /** Every blob that may be in the store. It outlives its community, so that the space can be given back. */
  media_blobs: {
    name: string
    /** Until then an upload may still be writing it. Zero once that has ended. */
    held_until: number
  }
}

export const MEDIA_TABLES: Record<keyof MediaTables, TableShape> = {
  media_files: {
    ...inCommunity({
      columns: {
        sha256: 'text',
        pubkey: 'text',
        purpose: 'text',
        channel_id: 'text',
        original: 'text',
        blob: 'text',
        type: 'text',
        extension: 'text',
        size: 'integer',
        name: 'text?',
        created_at: 'integer',
      },
      key: ['sha256', 'pubkey', 'purpose', 'channel_id', 'original'],
    }),
    indexes: [['community_id', 'pubkey', 'created_at'], ['community_id', 'original'], ['blob']],
  },
  media_blobs: { columns: { name: 'text', held_until: 'integer' }, key: ['name'] },
}
