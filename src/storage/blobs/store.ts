import { randomBytes } from 'node:crypto'
import type { Readable } from 'node:stream'

/** Both ends are included. */
export interface ByteRange {
  start: number
  end: number
}

/** The bytes of every community's files. The database says whose they are. */
export interface BlobStore {
  /** Copies a local file in, and resolves once the copy is durable. */
  put(name: string, path: string): Promise<void>
  /** Nothing if there is no such blob. */
  read(name: string, range?: ByteRange): Promise<Readable | undefined>
  /** A blob that is already gone is no error. */
  remove(name: string): Promise<void>
  list(): AsyncIterable<{ name: string; size: number }>
}

/** A name is never used twice, so removing a blob cannot race with a new upload of the same bytes. */
export function newBlobName(sha256: string): string {
  return `${sha256}-${randomBytes(8).toString('hex')}`
}

export function isBlobName(text: string): boolean {
  return /^[0-9a-f]{64}-[0-9a-f]{16}$/.test(text)
}

/** Names become paths and URLs, and may come from a backup. */
export function checkedName(name: string): string {
  if (!isBlobName(name)) throw new Error(`${JSON.stringify(name)} is not the name of a blob`)
  return name
}
