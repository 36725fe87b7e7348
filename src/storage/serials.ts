import { sql, type Kysely } from 'kysely'
import type { Tables } from './tables.ts'
import type { Storage } from './types.ts'

export interface Serial {
  table: string
  column: string
}

type Engine = Storage['engine']

/** The last id given out, which is above the highest one stored if that row was deleted. Zero before the first. */
export async function lastSerial(db: Kysely<Tables>, engine: Engine, { table, column }: Serial): Promise<number> {
  const query =
    engine === 'sqlite'
      ? sql<{ last: number }>`select seq as last from sqlite_sequence where name = ${table}`
      : sql<{ last: number | null }>`select pg_sequence_last_value(pg_get_serial_sequence(${table}, ${column})) as last`
  return (await query.execute(db)).rows[0]?.last ?? 0
}

/** The next row gets the id after `last`. */
export async function setSerial(
  db: Kysely<Tables>,
  engine: Engine,
  { table, column }: Serial,
  last: number,
): Promise<void> {
  if (last === 0) return
  if (engine === 'sqlite') {
    await sql`delete from sqlite_sequence where name = ${table}`.execute(db)
    await sql`insert into sqlite_sequence (name, seq) values (${table}, ${last})`.execute(db)
  } else {
    await sql`select setval(pg_get_serial_sequence(${table}, ${column}), ${last})`.execute(db)
  }
}
