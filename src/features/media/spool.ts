import { createHash, randomUUID } from 'node:crypto'
import { mkdir, readdir, rm, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Site } from '../../community/actions/define.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { ignoreMissing } from '../../storage/blobs/disk.ts'
import { noteSpentBytes } from './collect.ts'
import { sniff, type FileType } from './sniff.ts'

/** Bytes in a temporary file. It is a class so that no JSON input can pass for one. */
export class Spooled implements FileType {
  constructor(
    readonly path: string,
    readonly sha256: string,
    readonly size: number,
    readonly type: string,
    readonly extension: string,
  ) {}
}

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

/** `checkSize` is told the size so far, and ends the upload by throwing. */
export type Spool = (chunks: Chunks, checkSize?: (size: number) => void) => Promise<Spooled>

const ABANDONED_AFTER_MS = 3_600_000

const folderOf = ({ dataDir }: Site): string => join(dataDir, 'uploads')

/** The files that `work` spools are removed when it ends. */
export async function withSpool<T>(site: Site, work: (spool: Spool) => Promise<T>): Promise<T> {
  const paths: string[] = []
  await mkdir(folderOf(site), { recursive: true, mode: 0o700 })
  try {
    return await work(async (chunks, checkSize) => {
      const path = join(folderOf(site), randomUUID())
      paths.push(path)
      const hash = createHash('sha256')
      let size = 0
      async function* measured(): AsyncGenerator<Uint8Array> {
        for await (const chunk of chunks) {
          size += chunk.length
          checkSize?.(size)
          hash.update(chunk)
          yield chunk
          noteSpentBytes(chunk.length)
        }
      }
      await writeFile(path, measured(), { mode: 0o600 })
      if (size === 0) throw new Refusal('invalid', 'the file is empty')
      const { type, extension } = await sniff(path)
      return new Spooled(path, hash.digest('hex'), size, type, extension)
    })
  } finally {
    for (const path of paths) await rm(path, { force: true })
  }
}

/** Stopping early leaves the connection open, so that the client still gets the refusal. */
export async function* bodyOf({ body }: Request): AsyncGenerator<Uint8Array> {
  try {
    if (body) yield* body.values({ preventCancel: true })
  } catch {
    throw new Refusal('invalid', 'the body was cut short')
  }
}

/** What a crash left behind. */
export async function clearAbandonedSpools(site: Site): Promise<void> {
  for (const name of (await readdir(folderOf(site)).catch(ignoreMissing)) ?? []) {
    const path = join(folderOf(site), name)
    const found = await stat(path).catch(ignoreMissing)
    if (found && found.mtimeMs < Date.now() - ABANDONED_AFTER_MS) await rm(path, { force: true })
  }
}
