import { open } from 'node:fs/promises'
import { Refusal } from '../../nostr/refusal.ts'

export interface FileType {
  type: string
  extension: string
}

const TEXT: FileType = { type: 'text/plain', extension: 'txt' }
const UNKNOWN: FileType = { type: 'application/octet-stream', extension: 'bin' }
const HEAD_BYTES = 4096

/** The type that the bytes show. Markup is plain text, so that no browser runs it. */
export async function sniff(path: string): Promise<FileType> {
  const head = await headOf(path)
  // The byte-order mark of UTF-16 would pass for the start of an MPEG frame.
  if (['fffe', 'feff'].includes(head.toString('hex', 0, 2))) return TEXT
  const { fileTypeFromFile } = await import('file-type')
  // It throws on some files that are cut short.
  const found = await fileTypeFromFile(path).catch(() => undefined)
  if (!found) return head.some(isBinary) ? UNKNOWN : TEXT
  return /[/+]xml$/.test(found.mime) ? TEXT : { type: bareType(found.mime), extension: found.ext }
}

/** A wrong label within a family, such as a PNG called a JPEG, is only corrected. */
export async function requireTruthful(declared: string, { type }: FileType): Promise<void> {
  const { supportedMimeTypes } = await import('file-type')
  const family = familyOf(declared)
  if (family && supportedMimeTypes.has(declared) && family !== familyOf(type)) {
    throw new Refusal('unsupported-type', `the file is labelled ${declared}, but its bytes are ${type}`)
  }
}

export function bareType(header: string | null): string {
  return (header?.split(';')[0] ?? '').trim().toLowerCase()
}

/** One container may hold sound or video, so those are one family. */
function familyOf(type: string): string | undefined {
  if (/^(audio|video)\/|^application\/ogg$/.test(type)) return 'recording'
  return /^image\/|^application\/pdf$/.exec(type)?.[0]
}

/** A control character that no text holds. */
function isBinary(byte: number): boolean {
  return byte < 9 || (byte > 13 && byte < 26) || (byte > 27 && byte < 32)
}

async function headOf(path: string): Promise<Buffer> {
  const file = await open(path)
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close())
  return buffer.subarray(0, bytesRead)
}
