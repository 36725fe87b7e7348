import { sql, type CreateTableBuilder, type SchemaModule } from 'kysely'
import type { Engine } from '../engine.ts'

/** A question mark allows null. `serial` is a generated primary key that is never reused. */
type ColumnType = 'text' | 'text?' | 'integer' | 'integer?' | 'serial'

export interface TableShape {
  columns: Record<string, ColumnType>
  key?: string[]
  unique?: string[][]
  indexes?: string[][]
}

type Builder = CreateTableBuilder<string, string>

/** Puts `community_id` first in the table and in each of its keys. */
export function inCommunity({ columns, key, unique = [], indexes = [] }: TableShape): TableShape {
  return {
    columns: { community_id: 'integer', ...columns },
    key: key && ['community_id', ...key],
    unique: unique.map(names => ['community_id', ...names]),
    indexes: indexes.map(names => ['community_id', ...names]),
  }
}

export async function createTable(
  schema: SchemaModule,
  engine: Engine['name'],
  name: string,
  { columns, key, unique = [], indexes = [] }: TableShape,
): Promise<void> {
  let table: Builder = schema.createTable(name)
  for (const [column, type] of Object.entries(columns)) table = addColumn(table, engine, column, type)
  if (key) table = table.addPrimaryKeyConstraint(`${name}_key`, key)
  for (const names of unique) table = table.addUniqueConstraint(`${name}_${names.join('_')}_unique`, names)
  if ('community_id' in columns) {
    table = table.addForeignKeyConstraint(`${name}_community`, ['community_id'], 'communities', ['id'], constraint =>
      constraint.onDelete('cascade'),
    )
  }
  await table.execute()
  for (const [number, names] of indexes.entries()) {
    await schema.createIndex(`${name}_index_${number}`).on(name).columns(names).execute()
  }
}

function addColumn(table: Builder, engine: Engine['name'], name: string, type: ColumnType): Builder {
  if (type === 'serial') {
    return engine === 'sqlite'
      ? table.addColumn(name, 'integer', column => column.primaryKey().autoIncrement())
      : table.addColumn(name, 'bigint', column => column.primaryKey().generatedByDefaultAsIdentity())
  }
  // The C collation makes PostgreSQL sort text by its bytes, as SQLite does.
  const text = engine === 'sqlite' ? sql`text` : sql`text collate "C"`
  const dataType = type.startsWith('text') ? text : 'bigint'
  return table.addColumn(name, dataType, column => (type.endsWith('?') ? column : column.notNull()))
}
