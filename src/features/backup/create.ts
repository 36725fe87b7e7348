import { openKeyring, type Keyring } from '../../community/keyring.ts'
import { DEFAULT_SLUG, loadSettings, type Db } from '../../community/state/load.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { BlobStore } from '../../storage/blobs/store.ts'
import { openStorage } from '../../storage/open.ts'
import { lastSerial } from '../../storage/serials.ts'
import type { Snapshot, Storage } from '../../storage/types.ts'
import { backUpFile, openFileStore, type Place } from './files.ts'
import { readRows, reseal, SERIALS, SHAPES } from './tables.ts'
import type { BackupWriter } from './writer.ts'

/** Writes the database as it was at one moment, then its files. Gives the names of files that the store has lost. */
export async function createBackup(source: Place, writer: BackupWriter): Promise<string[]> {
  const storage = await openStorage(source)
  try {
    const { store, names } = await storage.snapshot(async snapshot => {
      const { db } = snapshot
      const { s3_url, s3_region } = await loadSettings(db, await findDefaultCommunity(db), new Map())
      const store = await openFileStore(source, { s3_url, s3_region })
      writer.begin({ s3_url, s3_region })
      await writeTables(db, storage.engine, await openKeyring(db, source.dataDir, source.secret), writer)
      await writeEvents(snapshot, writer)
      const files = await db.selectFrom('media_files').select('blob').distinct().orderBy('blob').execute()
      return { store, names: files.map(({ blob }) => blob) }
    })
    await writer.seal('database')
    const lost = await writeFiles(storage.db, store, names, writer)
    await writer.seal('backup')
    return lost
  } finally {
    await storage.close()
  }
}

async function findDefaultCommunity(db: Db): Promise<number> {
  const row = await db.selectFrom('communities').select('id').where('slug', '=', DEFAULT_SLUG).executeTakeFirst()
  if (!row) throw new Refusal('not-found', 'the database holds no Guildhall data')
  return row.id
}

async function writeTables(db: Db, engine: Storage['engine'], keyring: Keyring, writer: BackupWriter): Promise<void> {
  for (const [table, shape] of SHAPES) {
    for await (const row of readRows(db, table, shape)) {
      await writer.write({ type: 'row', table, row: reseal(row, keyring, writer.lock.keyring) })
    }
  }
  for (const serial of SERIALS)
    await writer.write({ type: 'serial', ...serial, last: await lastSerial(db, engine, serial) })
}

async function writeEvents(snapshot: Snapshot, writer: BackupWriter): Promise<void> {
  for await (const entries of snapshot.events()) {
    for (const { communityId, audience, targets, event } of entries) {
      await writer.write({ type: 'event', communityId, audience, targets, event })
    }
  }
  for await (const tombstones of snapshot.tombstones()) {
    for (const tombstone of tombstones) await writer.write({ type: 'tombstone', ...tombstone })
  }
}

async function writeFiles(db: Db, store: BlobStore, names: string[], writer: BackupWriter): Promise<string[]> {
  const lost: string[] = []
  for (const name of names) {
    if (await backUpFile(store, name, writer)) continue
    // One that its owner has deleted since the snapshot is not lost.
    if (await db.selectFrom('media_files').select('blob').where('blob', '=', name).executeTakeFirst()) lost.push(name)
  }
  return lost
}
