import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))
export const BINARY = join(ROOT, 'dist/cli/main.js')

/**
 * @param {string} folder
 * @returns {string[]}
 */
export function filesUnder(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap(entry =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  )
}

/**
 * @param {string} path From the project's root.
 * @returns {unknown} Nothing if the file is missing or cut short.
 */
export function readJson(path) {
  try {
    return JSON.parse(readFileSync(join(ROOT, path), 'utf8'))
  } catch {
    return undefined
  }
}

/**
 * On standard error, which leaves standard output to the command that follows.
 * @param {string} message
 */
export function say(message) {
  process.stderr.write(`guildhall: ${message}\n`)
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  say(message)
  process.exit(1)
}
