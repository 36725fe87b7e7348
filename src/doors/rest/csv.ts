import { stringify } from 'csv-stringify/sync'

/** The byte-order mark makes spreadsheets read UTF-8, and a leading `'` keeps them from running a cell as a formula. */
export function toCsv(rows: (string | number | null)[][]): string {
  const safe = rows.map(row =>
    row.map(cell => (typeof cell === 'string' && /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) ? `'${cell}` : cell)),
  )
  // Where a spreadsheet splits at semicolons or tabs, one inside a bare cell would start a new cell.
  return stringify(safe, { bom: true, record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ })
}
