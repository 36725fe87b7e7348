import { randomBytes } from 'node:crypto'
import { open, rename, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { CommandError, describeError } from '../failure.ts'

type Fill<T> = (send: (text: string) => Promise<void>) => Promise<T>

/** Signatures and pictures hardly compress, so more effort would only take longer. */
const GZIP_LEVEL = 1

/** Gzips what `fill` sends. The file gets its name only once it is whole and on disk. */
export async function writeGzipped<T>(path: string, fill: Fill<T>): Promise<T> {
  if (path === '-') return gzipInto(process.stdout, 'standard output', fill)
  const draft = `${path}.${randomBytes(4).toString('hex')}.partial`
  const file = await open(draft, 'wx', 0o600).catch(blameWriting(path))
  try {
    const result = await gzipInto(file.createWriteStream({ flush: true }), path, fill)
    await rename(draft, path).catch(blameWriting(path))
    await syncFolder(dirname(path))
    return result
  } finally {
    await rm(draft, { force: true })
  }
}

async function gzipInto<T>(output: Writable, name: string, fill: Fill<T>): Promise<T> {
  const gzip = createGzip({ level: GZIP_LEVEL })
  const written = pipeline(gzip, output).catch(blameWriting(name))
  let failSend: ((error: unknown) => void) | undefined
  written.catch((error: unknown) => failSend?.(error))
  const send = (text: string): Promise<void> =>
    new Promise((resolve, reject) => {
      failSend = reject
      // A write that fails is reported by the pipeline, which knows the cause.
      gzip.write(text, error => resolve(error ? written : undefined))
    })
  // After a failure the text lacks its last seal, so what a pipe has taken cannot pass for a backup.
  const result = await fill(send).finally(() => gzip.end())
  await written
  return result
}

function blameWriting(name: string): (error: unknown) => never {
  return error => {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT'
    throw new CommandError(`cannot write ${name}: ${isMissing ? 'there is no such folder' : describeError(error)}`)
  }
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot sync a folder.
  if (process.platform === 'win32') return
  const folder = await open(path)
  await folder.sync().finally(() => folder.close())
}
