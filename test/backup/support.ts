import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { openKeyring } from '../../src/community/keyring.ts'
import { readRows, SHAPES } from '../../src/features/backup/tables.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { openStorage } from '../../src/storage/open.ts'
import { runCli, type Finished } from '../support/process.ts'
import { ENGINES, type EngineName, type TestDatabase } from '../support/storage.ts'

export const PASSPHRASE = 'correct hörse battery'
/** The secret of `openHall`. */
export const SECRET = 'a secret for tests'

/** The same one twice, if TEST_ENGINES names one. */
export const [FIRST_ENGINE, OTHER_ENGINE = FIRST_ENGINE] = ENGINES as [EngineName, EngineName?]

export const textOf = (backupFile: string) => gunzipSync(readFileSync(backupFile)).toString()

export function flagsOf({ dataDir, databaseUrl }: TestDatabase): string[] {
  return ['--data', dataDir, ...(databaseUrl ? ['--database-url', databaseUrl] : [])]
}

export function runOn(database: TestDatabase, args: string[], env: Record<string, string> = {}): Promise<Finished> {
  return runCli([...args, ...flagsOf(database)], {
    env: { GUILDHALL_SECRET: SECRET, GUILDHALL_BACKUP_PASSPHRASE: PASSPHRASE, ...env },
  })
}

/** Every row, event and tombstone, with what is encrypted opened. */
export async function contentsOf(
  database: TestDatabase,
  secret: string | undefined,
): Promise<Record<string, unknown[]>> {
  const storage = await openStorage({ ...database, logger: createLogger('error') })
  const reading = storage.snapshot(async snapshot => {
    const keyring = await openKeyring(snapshot.db, database.dataDir, secret)
    const contents: Record<string, unknown[]> = {}
    const add = (name: string, item: unknown) => (contents[name] ??= []).push(item)
    for (const [table, shape] of SHAPES) {
      for await (const row of readRows(snapshot.db, table, shape)) {
        for (const [column, value] of Object.entries(row)) {
          if (column.startsWith('sealed_') && value) row[column] = keyring.unsealText(String(value))
        }
        add(table, row)
      }
    }
    for await (const batch of snapshot.events()) {
      for (const { communityId, event, audience, targets } of batch)
        add('events', [communityId, event, audience, targets])
    }
    for await (const batch of snapshot.tombstones())
      for (const kept of batch) add('tombstones', Object.values(kept).join())
    contents.tombstones?.sort()
    return contents
  })
  return reading.finally(() => storage.close())
}
