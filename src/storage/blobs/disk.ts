import { constants, copyFile, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { checkedName, isBlobName, type BlobStore } from './store.ts'

export function openDiskStore(folder: string): BlobStore {
  const pathOf = (name: string): string => join(folder, name.slice(0, 2), checkedName(name))
  const draftOf = (name: string): string => `${pathOf(name)}.part`
  return {
    async put(name, source) {
      const shelf = dirname(pathOf(name))
      const isNewShelf = await mkdir(shelf, { recursive: true, mode: 0o700 })
      await copyFile(source, draftOf(name), constants.COPYFILE_FICLONE)
      await sync(draftOf(name), 'r+')
      await rename(draftOf(name), pathOf(name))
      // Windows cannot sync a folder.
      if (process.platform === 'win32') return
      for (const changed of isNewShelf ? [shelf, folder, dirname(folder)] : [shelf]) await sync(changed, 'r')
    },
    async read(name, range) {
      return (await open(pathOf(name)).catch(ignoreMissing))?.createReadStream(range)
    },
    async remove(name) {
      for (const path of [pathOf(name), draftOf(name)]) await rm(path, { force: true })
    },
    async *list() {
      const shelves = (await readdir(folder).catch(ignoreMissing)) ?? []
      for (const shelf of shelves.filter(name => /^[0-9a-f]{2}$/.test(name))) {
        for (const name of (await readdir(join(folder, shelf))).filter(isBlobName)) {
          const found = await stat(pathOf(name)).catch(ignoreMissing)
          if (found) yield { name, size: found.size }
        }
      }
    },
  }
}

async function sync(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags)
  await handle.sync().finally(() => handle.close())
}

export function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code === 'ENOENT') return undefined
  throw error
}
