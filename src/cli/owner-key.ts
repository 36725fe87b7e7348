import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { printResult } from './terminal.ts'

/** Hands a new owner's secret key over: once on a terminal, else in a file, because other output ends up in logs. */
export function handOverOwnerKey(nsec: string, dataDir: string): void {
  if (process.stdout.isTTY) {
    process.stdout.write(`\nThe owner's secret key is shown this once and is not stored. Save it now:\n\n  ${nsec}\n`)
    return
  }
  mkdirSync(dataDir, { recursive: true, mode: 0o700 })
  const path = unusedPath(dataDir)
  writeFileSync(path, `${nsec}\n`, { mode: 0o600, flag: 'wx', flush: true })
  printResult([`The owner's secret key is in ${path}`, 'Move it somewhere safe: the server does not need it.'])
}

// An earlier file may be the only copy of the key to another database.
function unusedPath(dataDir: string): string {
  let path = join(dataDir, 'owner.nsec')
  for (let copy = 2; existsSync(path); copy++) path = join(dataDir, `owner-${copy}.nsec`)
  return path
}
