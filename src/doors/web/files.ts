import { readFile } from 'node:fs/promises'

// The same folder whether this module runs from src/ or from dist/.
const BUILD = new URL('../../../dist/web/', import.meta.url)

/** A file of the built app, or nothing if there is none. */
export function readBuilt(path: string): Promise<Buffer<ArrayBuffer> | undefined> {
  return readFile(new URL(path, BUILD)).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENAMETOOLONG') return undefined
    throw error
  })
}
