import type { Connection } from './connection.ts'

/** Each size is a statement to prepare and keep. */
const ROWS_AT_ONCE = [64, 8, 1]

/** Takes rows end to end, and gives the rowid of the last. */
export type InsertMany = (values: ArrayLike<unknown>) => number

export function prepareInsertMany(connection: Connection, into: string, width: number): InsertMany {
  const row = `(${'?, '.repeat(width - 1)}?)`
  const sizes = ROWS_AT_ONCE.map(rows => ({
    // A statement that can abort after several rows opens a savepoint, which makes FTS5 flush and pages be journalled.
    sql: `insert or rollback into ${into} values ${`${row}, `.repeat(rows - 1)}${row}`,
    length: rows * width,
  }))

  return values => {
    let lastRowid = 0
    let next = 0
    for (const { sql, length } of sizes) {
      while (next + length <= values.length) {
        const parameters = new Array<unknown>(length)
        for (let at = 0; at < length; at++) parameters[at] = values[next++]
        lastRowid = Number(connection.statement(sql).run(...parameters).lastInsertRowid)
      }
    }
    return lastRowid
  }
}
