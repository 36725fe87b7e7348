import { escapeControls } from '../terminal.ts'
import { tableOf, type Cells } from './table.ts'

type Row = Record<string, unknown>

const TIME_FIELD = /(At|_at|^until|Until)$/
const LATEST_TIME = 253_402_300_799
/** Nested records with more fields than this get a table of their own. */
const SMALL_RECORD = 4

const isRow = (value: unknown): value is Row => typeof value === 'object' && value !== null && !Array.isArray(value)
const isRows = (value: unknown): value is Row[] => Array.isArray(value) && value.length > 0 && value.every(isRow)

/** Any result as lines for a terminal: a list as a table, and a record as one field a line. */
export function layOut(value: unknown, width: number): string[] {
  if (isRows(value)) return tablesOf(value, width)
  if (Array.isArray(value)) return value.length === 0 ? ['(none)'] : value.map(item => textOf('', item))
  if (!isRow(value)) return [textOf('', value)]
  const entries = Object.entries(value)
  if (entries.length === 1 && value.ok === true) return ['Done.']

  const isSection = ([, field]: [string, unknown]): boolean => isRows(field) || isRow(field)
  const plain = entries.filter(entry => !isSection(entry))
  const labelWidth = Math.max(0, ...plain.map(([name]) => name.length))
  const fields = plain.map(([name, field]) => `${name.padEnd(labelWidth)}  ${textOf(name, field) || '-'}`)
  const sections = entries.filter(isSection).map(([name, field]) => [`${name}:`, ...layOut(field, width)])
  return apart([fields, ...sections])
}

function tablesOf(rows: Row[], width: number): string[] {
  const names = [...new Set(rows.flatMap(row => Object.keys(row)))]
  // Messages are there to be read, so they are never cut.
  if (names.includes('content')) return apart(rows.map(row => layOut(row, width)))
  const isLarge = (field: unknown): boolean => isRows(field) && Object.keys(field[0] ?? {}).length > SMALL_RECORD
  const nested = names.filter(name => rows.some(row => isLarge(row[name])))
  const columns: Cells[] = names
    .filter(name => !nested.includes(name))
    .map(name => ({ title: escapeControls(name), cells: rows.map(row => textOf(name, row[name])) }))
    .filter(({ cells }) => cells.some(cell => cell !== ''))
  const children = rows.flatMap(row =>
    nested
      .filter(name => isRows(row[name]))
      .map(name => [`${name} of ${textOf('', row.name ?? row.id)}:`, ...layOut(row[name], width)]),
  )
  return apart([tableOf(columns, width), ...children])
}

function textOf(name: string, value: unknown): string {
  if (value == null) return ''
  if (typeof value === 'string') return escapeControls(value.replace(/\r?\n/g, '↵'))
  if (typeof value === 'number' && TIME_FIELD.test(name) && value > 0 && value <= LATEST_TIME) {
    return `${new Date(value * 1000).toISOString().slice(0, 16).replace('T', ' ')}Z`
  }
  if (Array.isArray(value)) return value.map(item => textOf('', isRow(item) ? (item.name ?? item) : item)).join(', ')
  return escapeControls(JSON.stringify(value))
}

function apart(blocks: string[][]): string[] {
  return blocks.filter(block => block.length > 0).flatMap((block, index) => (index === 0 ? block : ['', ...block]))
}
