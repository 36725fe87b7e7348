import { itemAt } from '../workload/random.ts'
import { compare, formatNumber, valueIn, type Column } from './figures.ts'

/** A Markdown table. With a reference, each column is followed by its ratio to that. */
export function formatTable(columns: readonly Column[], reference?: Column): string {
  const labels = itemAt(columns, 0).figures.map(({ label }) => label)
  const valuesOf = (column: Column): string[] => [
    column.name,
    ...labels.map(label => formatNumber(valueIn(column, label))),
  ]
  const ratiosOf = (column: Column, other: Column): string[] => {
    const ratios = new Map(compare(column, other).map(({ label, ratio }) => [label, ratio.toFixed(2)]))
    return ['Ratio', ...labels.map(label => ratios.get(label) ?? '-')]
  }
  const numbers = reference
    ? [valuesOf(reference), ...columns.flatMap(column => [valuesOf(column), ratiosOf(column, reference)])]
    : columns.map(valuesOf)

  const padded = [['Figure', ...labels], ...numbers].map((cells, index) => pad(cells, index === 0 ? 'left' : 'right'))
  return itemAt(padded, 0)
    .map((_, row) => `| ${padded.map(cells => itemAt(cells, row)).join(' | ')} |`)
    .join('\n')
}

/** Also puts the rule under the heading. */
function pad(cells: string[], side: 'left' | 'right'): string[] {
  const width = Math.max(...cells.map(cell => cell.length))
  const aligned = cells.map(cell => (side === 'left' ? cell.padEnd(width) : cell.padStart(width)))
  return aligned.toSpliced(1, 0, (side === 'left' ? '' : ':').padStart(width, '-'))
}
