import type { ReactNode } from 'react'
import { classes } from '../lib/classes.ts'

export interface Column<Row> {
  header: string
  cell: (row: Row) => ReactNode
  hideHeader?: boolean
  align?: 'end'
  /** Left out on a phone. */
  wideOnly?: boolean
}

interface TableProps<Row> {
  label: string
  columns: readonly Column<Row>[]
  rows: readonly Row[]
  keyOf: (row: Row) => string | number
}

export function Table<Row>({ label, columns, rows, keyOf }: TableProps<Row>): ReactNode {
  const classOf = (column: Column<Row>): string => classes(column.align, column.wideOnly && 'wide-only')
  return (
    <div className="table-frame" role="group" aria-label={label} tabIndex={0}>
      <table className="table" aria-label={label}>
        <thead>
          <tr>
            {columns.map(column => (
              <th key={column.header} scope="col" className={classOf(column)}>
                <span className={classes(column.hideHeader && 'visually-hidden')}>{column.header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(row => (
            <tr key={keyOf(row)}>
              {columns.map(column => (
                <td key={column.header} className={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}
