import { pipeline } from 'node:stream'
import { createGunzip } from 'node:zlib'

type Bytes = AsyncIterable<Buffer>

const SIGNATURE_LENGTH = 4
const GZIP = '1f8b'
const UNREADABLE: Record<string, string> = {
  '504b0304': 'a zip archive: unpack it first',
  '28b52ffd': 'compressed with zstd: unpack it first',
  fd377a58: 'compressed with xz: unpack it first',
  '425a6839': 'compressed with bzip2: unpack it first',
  '53514c69': 'an SQLite database: export its events first',
  fffe0000: 'UTF-32: save it as UTF-8',
  '0000feff': 'UTF-32: save it as UTF-8',
}

/** The text of a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, plain or gzipped. */
export async function* decodeText(source: Bytes): AsyncGenerator<string> {
  let { signature, bytes } = await peek(source)
  if (signature.startsWith(GZIP)) ({ signature, bytes } = await peek(gunzip(bytes)))
  if (UNREADABLE[signature]) throw new Error(`it is ${UNREADABLE[signature]}`)

  const decoder = new TextDecoder(encodingOf(signature))
  for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true })
  yield decoder.decode()
}

// JSON and keys begin with an ASCII character, so without a mark its zero byte gives UTF-16 away.
function encodingOf(signature: string): string {
  if (/^(fffe|(?!00)..00)/.test(signature)) return 'utf-16le'
  if (/^(feff|00(?!00))/.test(signature)) return 'utf-16be'
  return 'utf-8'
}

function gunzip(bytes: Bytes): Bytes {
  // A failure on either side surfaces where the result is read.
  return pipeline(bytes, createGunzip(), () => undefined)
}

/** The first bytes in hex, and the stream with them put back. */
async function peek(source: Bytes): Promise<{ signature: string; bytes: Bytes }> {
  const chunks = source[Symbol.asyncIterator]()
  let head = Buffer.alloc(0)
  while (head.length < SIGNATURE_LENGTH) {
    const next = await chunks.next()
    if (next.done) break
    head = Buffer.concat([head, next.value])
  }
  async function* whole(): Bytes {
    yield head
    yield* { [Symbol.asyncIterator]: () => chunks }
  }
  return { signature: head.toString('hex', 0, SIGNATURE_LENGTH), bytes: whole() }
}
