import type { Hash } from 'node:crypto'
import { z } from 'zod'
import { parseEvent } from '../../nostr/event.ts'
import { isBlobName } from '../../storage/blobs/store.ts'

// A backup is JSON Lines: a header, the database's records, a seal, the files' records and a last seal.

export const LAYOUT_VERSION = 1
/** Characters. A record holds one row or event, or a part of a file. */
export const LONGEST_LINE = 64 * 1024 * 1024

/** What every later layout keeps, so that this program can say that a backup is too new. */
export const Versions = z.object({ guildhall_backup: z.int().min(1), storage_format: z.int().min(1) })

export const Header = Versions.extend({
  created_at: z.int().min(0).max(253_402_300_799),
  /** The backup's own key, under the passphrase. */
  key: z.string(),
  /** The stored settings that say where files are kept. */
  store: z.object({ s3_url: z.string(), s3_region: z.string() }),
})

/** SQLite keeps any number in any column, and one odd value must not make a whole backup unreadable. */
const Row = z.record(z.string(), z.union([z.string(), z.number(), z.null()]))

export const BackupRecord = z.discriminatedUnion('type', [
  z.object({ type: z.literal('row'), table: z.string(), row: Row }),
  z.object({ type: z.literal('serial'), table: z.string(), column: z.string(), last: z.int() }),
  z.object({
    type: z.literal('event'),
    communityId: z.int(),
    audience: z.string(),
    targets: z.array(z.string()).readonly(),
    event: z.unknown().transform(parseEvent),
  }),
  z.object({
    type: z.literal('tombstone'),
    communityId: z.int(),
    subject: z.string(),
    cause: z.enum(['removed', 'deleted', 'vanished']),
    pubkey: z.string(),
    until: z.int(),
  }),
  /** The `bytes` records that follow are its content. */
  z.object({ type: z.literal('file'), name: z.string().refine(isBlobName) }),
  z.object({ type: z.literal('bytes'), base64: z.string() }),
  /** The SHA-256 of all lines before it, encrypted with the backup's key. */
  z.object({ type: z.literal('seal'), closes: z.enum(['database', 'backup']), digest: z.string() }),
])

export type Header = z.output<typeof Header>
export type Row = z.output<typeof Row>
export type BackupRecord = z.output<typeof BackupRecord>

/** It names what it closes, so that the first seal cannot pass for the last. */
export function sealedText(closes: string, linesSoFar: Hash): string {
  return `${closes} ${linesSoFar.copy().digest('hex')}`
}

export interface Totals {
  communities: number
  members: number
  events: number
  files: number
}

export function noTotals(): Totals {
  return { communities: 0, members: 0, events: 0, files: 0 }
}

export function addToTotals(totals: Totals, record: BackupRecord): void {
  if (record.type === 'event') totals.events++
  else if (record.type === 'file') totals.files++
  else if (record.type === 'row' && (record.table === 'communities' || record.table === 'members'))
    totals[record.table]++
}
