import { readFile } from 'node:fs/promises'
import { PACKAGE_ROOT } from '../../runtime/version.ts'

const BUILD = new URL('dist/web/', PACKAGE_ROOT)

/** A file of the built app, or nothing if there is none. */
export function readBuilt(path: string): Promise<Buffer | undefined> {
  return readFile(new URL(path, BUILD)).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENAMETOOLONG') return undefined
    throw error
  })
}
