import { Refusal } from '../../../nostr/refusal.ts'

/** A row that is not blank. Its cells are trimmed. */
export interface Row {
  /** `line 3`, or `item 3` of a JSON list. */
  place: string
  cells: string[]
}

const DELIMITERS = ['\t', ';', ',']
const CODE_FENCE = /^```\w*$/gm
const KEY_LIKE = /n(pub|sec|profile)1|[0-9a-f]{16}/i

/** Also true of a key that was mistyped or cut short, which must never pass for a title. */
export function looksLikeKey(text: string): boolean {
  return KEY_LIKE.test(text)
}

/** The rows of a CSV file, of a plain list or of a JSON list. */
export async function readRows(file: string): Promise<Row[]> {
  const text = file
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replace(CODE_FENCE, '')
  if (text.startsWith('PK\x03\x04')) throw new Refusal('invalid', 'this is a workbook or an archive; save it as CSV')
  const rows = /^\s*\[\s*["{\]]/.test(text) ? jsonRows(text) : await csvRows(text)
  return rows.filter(({ cells }) => cells.some(cell => cell !== ''))
}

async function csvRows(text: string): Promise<Row[]> {
  const { parse, CsvError } = await import('csv-parse/sync')
  const [, named] = /^sep=([,;|\t])\n/i.exec(text) ?? []
  const body = named ? text.slice(text.indexOf('\n')) : text
  const rows: Row[] = []
  let line = 1
  const take = (cells: string[]): null => {
    rows.push({ place: `line ${line}`, cells: cells.map(tidy) })
    line += cells.join('').split('\n').length
    return null
  }
  try {
    parse(body, {
      delimiter: named ?? delimiterOf(body),
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record: take,
    })
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    throw new Refusal('invalid', `line ${line}: a quoted cell is not closed as CSV requires`)
  }
  return rows
}

/** A key holds no delimiter and ends at one, so the first key tells which is in use. */
function delimiterOf(text: string): string {
  const lines = text.split('\n').filter(line => line.trim() !== '' && !line.startsWith('#'))
  const first = lines.findIndex(looksLikeKey)
  const beside =
    /(?:npub1\w{58}|[0-9a-f]{64})["' \u00a0]*([,;\t])|([,;\t])["' \u00a0]*(?:nostr:)?(?:npub1\w{58}|[0-9a-f]{64})/i
  const [, after, before] = beside.exec(lines[first] ?? '') ?? []
  return after ?? before ?? DELIMITERS.find(delimiter => lines[Math.max(first - 1, 0)]?.includes(delimiter)) ?? ','
}

/** Takes off invisible marks, and the `'` that keeps a spreadsheet from running a cell as a formula. */
function tidy(cell: string): string {
  return cell
    .replace(/^[\s\u200b\u200e\u200f]+|(?<![\s\u200b\u200e\u200f])[\s\u200b\u200e\u200f]+$/g, '')
    .replace(/^'(?=[=+\-@＝＋－＠])/, '')
}

function jsonRows(text: string): Row[] {
  let items: unknown[]
  try {
    items = JSON.parse(text) as unknown[]
  } catch {
    throw new Refusal('invalid', 'the file begins like a JSON list, but is not valid JSON')
  }
  const records = items.map((item): Record<string, unknown> =>
    item instanceof Object ? { ...item } : { pubkey: item },
  )
  const names = Object.keys(records[0] ?? {})
  const rows = records.map((record, index) => ({
    place: `item ${index + 1}`,
    cells: names.map(name => cellOf(record[name])),
  }))
  return [{ place: 'item 1', cells: names }, ...rows]
}

function cellOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(cellOf).join('|')
  if (value === null || value === undefined) return ''
  return typeof value === 'string' ? tidy(value) : JSON.stringify(value)
}
