import type { Kysely } from 'kysely'
import { createDatabase } from '../database.ts'
import type { Engine } from '../engine.ts'
import { inSession } from '../transaction.ts'
import { createFirstTables } from './001-first-tables.ts'

export interface FormatTables {
  storage_format: { version: number }
}

type Migration = (db: Kysely<FormatTables>, engine: Engine) => Promise<void>

/** Append only: a database's format version is the number of these that it has run. */
const MIGRATIONS: readonly Migration[] = [createFirstTables]

export const FORMAT_VERSION = MIGRATIONS.length

/** Runs under the write lock, so processes that start together migrate once. */
export function migrate(engine: Engine): Promise<void> {
  return inSession(engine, async session => {
    const db = createDatabase<FormatTables>(engine.name, session.run)
    await db.schema.createTable('storage_format').ifNotExists().addColumn('version', 'integer').execute()
    const { version = 0 } = (await db.selectFrom('storage_format').select('version').executeTakeFirst()) ?? {}
    if (version > FORMAT_VERSION) {
      throw new Error(
        `the database has format ${version}, which is newer than this Guildhall's ${FORMAT_VERSION}; ` +
          'upgrade Guildhall, or restore a backup made by this version',
      )
    }
    if (version === FORMAT_VERSION) return
    for (const migration of MIGRATIONS.slice(version)) await migration(db, engine)
    await db.deleteFrom('storage_format').execute()
    await db.insertInto('storage_format').values({ version: FORMAT_VERSION }).execute()
  })
}
