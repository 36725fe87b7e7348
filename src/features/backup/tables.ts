import { sql, type Kysely } from 'kysely'
import { SALT, type Keyring } from '../../community/keyring.ts'
import type { Db } from '../../community/state/load.ts'
import { TABLE_SHAPES } from '../../storage/migrations/001-first-tables.ts'
import type { TableShape } from '../../storage/migrations/create-table.ts'
import type { Serial } from '../../storage/serials.ts'
import type { Row } from './records.ts'

// Tables are carried by their declared shapes, so a new one needs no code here.

const PAGE_ROWS = 500
const SEALED_COLUMN = /^sealed_/

/** In the order of their making, so a row comes after the rows that it refers to. */
export const SHAPES: ReadonlyMap<string, TableShape> = new Map(Object.entries(TABLE_SHAPES))

export const SERIALS: readonly Serial[] = [...SHAPES].flatMap(([table, shape]) =>
  serialColumnsOf(shape).map(column => ({ table, column })),
)

function serialColumnsOf({ columns }: TableShape): string[] {
  return Object.keys(columns).filter(column => columns[column] === 'serial')
}

function untyped(db: Db): Kysely<Record<string, Row>> {
  return db as unknown as Kysely<Record<string, Row>>
}

/** Every row but the keyring's salt, which belongs to one instance's secret. */
export async function* readRows(db: Db, table: string, shape: TableShape): AsyncGenerator<Row> {
  const key = shape.key ?? serialColumnsOf(shape)
  if (key.length === 0) throw new Error(`the table ${table} needs a key or a serial id to be backed up`)
  const keyColumns = sql.join(key.map(column => sql.ref(column)))
  const firstPage = untyped(db).selectFrom(table).selectAll().orderBy(keyColumns).limit(PAGE_ROWS)
  for (let page = firstPage; ;) {
    const rows = await page.execute()
    yield* rows.filter(row => table !== 'instance_values' || row.name !== SALT)
    const last = rows[PAGE_ROWS - 1]
    if (!last) return
    page = firstPage.where(sql<boolean>`(${keyColumns}) > (${sql.join(key.map(column => last[column]))})`)
  }
}

export async function insertRows(db: Db, table: string, rows: readonly Row[]): Promise<void> {
  await untyped(db).insertInto(table).values(rows).execute()
}

/** Whether this program's table has exactly the row's columns. */
export function fitsTable(table: string, row: Row): boolean {
  const columns = Object.keys(SHAPES.get(table)?.columns ?? {})
  return columns.length > 0 && columns.length === Object.keys(row).length && columns.every(column => column in row)
}

/** The row with its encrypted columns moved from one key to another. */
export function reseal(row: Row, from: Keyring, to: Keyring): Row {
  const moved = { ...row }
  for (const [column, value] of Object.entries(row)) {
    const isSealed = SEALED_COLUMN.test(column) && typeof value === 'string' && value !== ''
    if (isSealed) moved[column] = to.sealText(from.unsealText(value))
  }
  return moved
}
