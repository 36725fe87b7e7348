import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { filesUnder } from '../project.js'

/**
 * Leaves these files in the folder, and no others.
 * @param {string} folder
 * @param {Map<string, string>} files Text by absolute path.
 */
export function replaceFolder(folder, files) {
  for (const [path, text] of files) replaceFile(path, text)
  for (const path of filesUnder(folder)) {
    if (!files.has(path) && !path.endsWith('.tmp')) rmSync(path, { force: true })
  }
}

/**
 * By renaming, so that a process which runs from `dist` meanwhile never loads half a file.
 * @param {string} path
 * @param {string} text
 */
function replaceFile(path, text) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return
  const draft = `${path}.${process.pid}.tmp`
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(draft, text)
  renameSync(draft, path)
}
