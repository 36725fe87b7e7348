export interface Cells {
  title: string
  cells: string[]
}

interface Column extends Cells {
  width: number
  /** How far it may shrink. */
  least: number
}

const GAP = '  '
const NARROWEST = 17
/** What the next command will need, so it comes first and is never cut. */
const HANDLES = ['id', 'code', 'pubkey', 'npub', 'name']
const PLAIN = /^[ -~]*$/
const WIDE = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\uff01-\uff60]|\ufe0f/u

/** Fits columns into a width: the widest shrink first, then the last are left out. */
export function tableOf(all: Cells[], width: number): string[] {
  const handle = HANDLES.find(name => all.some(({ title }) => title === name))
  const ordered = all.toSorted((a, b) => Number(b.title === handle) - Number(a.title === handle))
  const whole = ordered.map((column): Column => {
    const natural = column.cells.reduce((widest, cell) => Math.max(widest, widthOf(cell)), widthOf(column.title))
    return { ...column, width: natural, least: column.title === handle ? natural : Math.min(natural, NARROWEST) }
  })
  const columns = whole.map(column => ({ ...column }))
  const total = (measure: 'width' | 'least'): number =>
    columns.reduce((sum, column) => sum + column[measure] + GAP.length, -GAP.length)

  while (columns.length > 2 && total('least') > width) columns.pop()
  for (const column of columns) column.width = Math.max(column.least, Math.min(column.width, width))
  while (total('width') > width) {
    const [widest] = columns.filter(column => column.width > column.least).sort((a, b) => b.width - a.width)
    if (!widest) break
    widest.width--
  }

  const line = (textOf: (column: Column) => string): string =>
    columns
      .map(column => fit(textOf(column), column.width))
      .join(GAP)
      .trimEnd()
  const rows = (columns[0]?.cells ?? []).map((_, row) => line(column => column.cells[row] ?? ''))
  const isCut = whole.some((column, index) => column.width !== columns[index]?.width)
  return [line(column => column.title), ...rows, ...(isCut ? ['(cut to fit; --json has everything)'] : [])]
}

function fit(text: string, width: number): string {
  const natural = widthOf(text)
  if (natural <= width) return text + ' '.repeat(width - natural)
  let room = width - 1
  const kept = lettersOf(text.slice(0, width * 8)).filter(letter => (room -= widthOf(letter)) >= 0)
  return fit(`${kept.join('')}…`, width)
}

function widthOf(text: string): number {
  if (PLAIN.test(text)) return text.length
  return lettersOf(text).reduce((sum, letter) => sum + (WIDE.test(letter) ? 2 : 1), 0)
}

let segmenter: Intl.Segmenter | undefined

function lettersOf(text: string): string[] {
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment)
}
