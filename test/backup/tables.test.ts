import { sql } from 'kysely'
import { expect, onTestFinished, test } from 'vitest'
import { SHAPES } from '../../src/features/backup/tables.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { openStorage } from '../../src/storage/open.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'

/** Tables that a backup does not carry row by row, each with the reason. */
const LEFT_OUT = [
  [/^(events|tombstones)$/, 'they have records of their own'],
  [/^(event_\w+|unfiled_keys)$/, 'a restore builds the indexes again from the events'],
  [/^(changes|messages)$/, 'only running processes read them'],
  [/^storage_format$/, 'the header has it'],
  [/^sqlite_\w+$/, "they are SQLite's own"],
] as const

const COLUMNS = {
  sqlite: `select owner.name as owner, field.name as field
    from sqlite_schema owner, pragma_table_info(owner.name) field where owner.type = 'table'`,
  postgres: `select table_name::text as owner, column_name::text as field
    from information_schema.columns where table_schema = current_schema()`,
}

test.each(ENGINES)('a backup carries every table and column that the migrations make on %s', async engine => {
  const storage = await openStorage({ ...(await freshDatabase(engine)), logger: createLogger('error') })
  onTestFinished(() => storage.close())
  const { rows } = await sql.raw<{ owner: string; field: string }>(COLUMNS[engine]).execute(storage.db)
  const made = rows.filter(({ owner }) => SHAPES.has(owner) || !LEFT_OUT.some(([names]) => names.test(owner)))
  const carried = [...SHAPES].flatMap(([table, { columns }]) => Object.keys(columns).map(name => `${table}.${name}`))
  expect(made.map(({ owner, field }) => `${owner}.${field}`).sort()).toEqual(carried.sort())
})

test('every table has a key or a serial id, by which a backup pages through it', () => {
  const keyless = [...SHAPES].filter(([, { key, columns }]) => !key && !Object.values(columns).includes('serial'))
  expect(keyless).toEqual([])
})
