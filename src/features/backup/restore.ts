import { openKeyring, type Keyring } from '../../community/keyring.ts'
import type { Db } from '../../community/state/load.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { openStorage } from '../../storage/open.ts'
import { setSerial } from '../../storage/serials.ts'
import type { Storage, Transaction } from '../../storage/types.ts'
import { openFileStore, restoreFiles, type Place } from './files.ts'
import { openLock, type Lock } from './lock.ts'
import { readHeader, readRecords, type LineSource } from './reader.ts'
import { addToTotals, noTotals, type BackupRecord, type Header, type Row, type Totals } from './records.ts'
import { fitsTable, insertRows, reseal } from './tables.ts'

/** A backup that has been read to its end and found whole. */
interface CheckedBackup {
  header: Header
  totals: Totals
  lock: Lock
  lines: LineSource
}

/** Keeps a statement under both engines' limits on parameters. */
const BATCH_RECORDS = 250

/** The passphrase is asked for once the file has proved to be a backup. */
export async function checkBackup(lines: LineSource, passphrase: () => Promise<string>): Promise<CheckedBackup> {
  const header = await readHeader(lines)
  const lock = openLock(header.key, await passphrase())
  const totals = noTotals()
  let misfit: string | undefined
  for await (const record of readRecords(lines, lock)) {
    addToTotals(totals, record)
    if (record.type === 'row' && !fitsTable(record.table, record.row)) misfit ??= record.table
  }
  if (misfit !== undefined) {
    throw new Refusal('invalid', `the table ${misfit} differs here; restore with the Guildhall that made the backup`)
  }
  return { header, totals, lock, lines }
}

/** Files go first and the database in one transaction, so a restore that breaks off can be run again. */
export async function restoreBackup({ header, totals, lock, lines }: CheckedBackup, target: Place): Promise<void> {
  const store = totals.files > 0 ? await openFileStore(target, header.store) : undefined
  const storage = await openStorage(target)
  try {
    await requireEmpty(storage.db)
    if (store) await restoreFiles(readRecords(lines, lock), store, target.dataDir)
    await storage.transaction(async transaction => {
      await requireEmpty(transaction.db)
      const keyring = await openKeyring(transaction.db, target.dataDir, target.secret)
      for await (const batch of batchesOf(readRecords(lines, lock))) {
        await insertBatch(batch, { transaction, engine: storage.engine, from: lock.keyring, to: keyring })
      }
    })
  } finally {
    await storage.close()
  }
}

async function requireEmpty(db: Db): Promise<void> {
  if (await db.selectFrom('communities').select('id').limit(1).executeTakeFirst()) {
    throw new Refusal(
      'conflict',
      'the target already holds a community; restore into a new folder or an empty database',
    )
  }
}

/** The database's records, in runs for one table each. It ends at their seal, which is checked again. */
async function* batchesOf(records: AsyncIterable<BackupRecord>): AsyncGenerator<BackupRecord[]> {
  let batch: BackupRecord[] = []
  let batchTable = ''
  for await (const record of records) {
    const table = record.type === 'row' ? record.table : record.type
    if (table !== batchTable || batch.length >= BATCH_RECORDS) {
      yield batch
      batch = []
      batchTable = table
    }
    if (record.type === 'seal') return
    batch.push(record)
  }
}

interface Insertion {
  transaction: Transaction
  engine: Storage['engine']
  from: Keyring
  to: Keyring
}

async function insertBatch(batch: BackupRecord[], { transaction, engine, from, to }: Insertion): Promise<void> {
  const { db, events } = transaction
  const [first] = batch
  const all = <Type extends BackupRecord['type']>(type: Type): Extract<BackupRecord, { type: Type }>[] =>
    batch.filter((record): record is Extract<BackupRecord, { type: Type }> => record.type === type)

  if (first?.type === 'row') {
    await insertRows(
      db,
      first.table,
      all('row').map(({ row }): Row => reseal(row, from, to)),
    )
  } else if (first?.type === 'event') {
    await events.putBack(
      all('event').map(entry => ({ ...entry, json: JSON.stringify(entry.event) })),
      [],
    )
  } else if (first?.type === 'tombstone') {
    await events.putBack([], all('tombstone'))
  } else {
    for (const serial of all('serial')) await setSerial(db, engine, serial, serial.last)
  }
}
