import pg, { type CustomTypesConfig } from 'pg'

const { INT8, NUMERIC, TEXT } = pg.types.builtins

// PostgreSQL text cannot hold NUL, so it travels as a pair of control characters. JSON never has these unescaped.
const ESCAPE = '\x01'
const ESCAPED_NUL = '\x01\x02'
const ESCAPED_ESCAPE = '\x01\x03'

export function encodeParameter(value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll(ESCAPE, ESCAPED_ESCAPE).replaceAll('\0', ESCAPED_NUL) : value
}

function decodeText(text: string): string {
  return text.includes(ESCAPE) ? text.replaceAll(ESCAPED_NUL, '\0').replaceAll(ESCAPED_ESCAPE, ESCAPE) : text
}

/** Gives values as SQLite does. Every integer that we store is a safe one. */
export function createValueParsers(): CustomTypesConfig {
  const parsers = new pg.TypeOverrides()
  parsers.setTypeParser(INT8, Number)
  parsers.setTypeParser(NUMERIC, Number)
  parsers.setTypeParser(TEXT, decodeText)
  return parsers
}
