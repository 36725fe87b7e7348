import { isUtf8 } from 'node:buffer'
import { readFile } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { decodeText } from '../../nostr/text.ts'
import { describeError, UsageError } from '../failure.ts'
import type { Given } from '../given.ts'

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
}

/** A file, or standard input for `-`. */
export async function readBytes({ source, value: path }: Given): Promise<Buffer> {
  return (path === '-' ? buffer(process.stdin) : readFile(path)).catch((error: NodeJS.ErrnoException) => {
    throw new UsageError(`${source}: cannot read ${path}: ${CAUSES[error.code ?? ''] ?? describeError(error)}`)
  })
}

/** A code page can only be guessed. That will do for a file of keys, but not for words that will be published. */
export async function readText(path: Given, { mayGuess = false } = {}): Promise<string> {
  const bytes = await readBytes(path)
  const text = decodeText(bytes)
  const isUnicode = isUtf8(bytes) || bytes.includes(0) || ['fffe', 'feff'].includes(bytes.toString('hex', 0, 2))
  if (text.includes('\0') || !(isUnicode || mayGuess)) {
    throw new UsageError(`${path.source}: ${path.value} is not UTF-8 or UTF-16 text; save it as UTF-8`)
  }
  return text
}

/** The file that a value names as `@file` or `-`, if it does. */
export function fileNamedBy({ source, value }: Given): Given | undefined {
  return value === '-' || value.startsWith('@') ? { source, value: value.replace(/^@/, '') } : undefined
}

/** JSON given in place, as `@file` or as `-`. */
export async function readJson(given: Given): Promise<unknown> {
  const file = fileNamedBy(given)
  const text = file ? await readText(file) : given.value
  try {
    return JSON.parse(text.trim())
  } catch (error) {
    const hint = !file && /\.json$/i.test(text) ? `; for a file, write @${text}` : ''
    throw new UsageError(`${given.source} is not valid JSON: ${describeError(error)}${hint}`)
  }
}
