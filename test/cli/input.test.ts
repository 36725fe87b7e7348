import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { decodeText } from '../../src/cli/input/decode.ts'
import { eventIn, splitPieces } from '../../src/cli/input/pieces.ts'
import { LONGEST_PIECE } from '../../src/cli/input/splitter.ts'

async function read(file: string | Buffer, chunkSize = 65536) {
  const bytes = Buffer.from(file)
  const chunks: Buffer[] = []
  for (let start = 0; start < bytes.length; start += chunkSize) chunks.push(bytes.subarray(start, start + chunkSize))
  const results: unknown[] = []
  for await (const pieces of splitPieces(decodeText(Readable.from(chunks)))) {
    for (const piece of pieces) {
      try {
        results.push(eventIn(piece))
      } catch (error) {
        results.push(`line ${piece.line}: ${(error as Error).message}`)
      }
    }
  }
  return results.filter(result => result !== undefined)
}

const lines = (values: unknown[], ending = '\n') => values.map(value => JSON.stringify(value)).join(ending)
const broken = (line: number) => `line ${line}: not valid JSON, or cut short`

const LAYOUTS: ((events: unknown[]) => string)[] = [
  events => lines(events),
  events => `\r\n${lines(events, '\r\n\r\n')}\r\n`,
  events => JSON.stringify(events),
  events => JSON.stringify(events, null, 2),
  events => `[\n${lines(events, ',\n')}\n]`,
  events => events.map(event => JSON.stringify(event, null, '\t')).join('\n'),
  events => lines([...events.map(event => ['EVENT', 'feed', event]), ['EOSE', 'feed']]),
  events => events.map(event => JSON.stringify(['EVENT', event], null, 2)).join('\n'),
  events => JSON.stringify(events.map(event => ['EVENT', event])),
]

const ENCODINGS: ((text: string) => Buffer)[] = [
  text => Buffer.from(text),
  text => Buffer.from(`\ufeff${text}`),
  text => Buffer.from(text, 'utf16le'),
  text => Buffer.from(`\ufeff${text}`, 'utf16le'),
  text => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  text => gzipSync(text),
  text => gzipSync(Buffer.from(`\ufeff${text}`, 'utf16le')),
]

describe('reading a file of events', () => {
  test('every layout and encoding gives the same events, wherever the chunks are cut', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'a ñ🤙\u2028\u0085\n\r"\\{}[],'), size: 'medium' })
    const events = fc.array(fc.record({ content: text, tags: fc.array(fc.array(text, { maxLength: 3 })) }))
    await fc.assert(
      fc.asyncProperty(
        events,
        fc.constantFrom(...LAYOUTS),
        fc.constantFrom(...ENCODINGS),
        fc.integer({ min: 1, max: 200 }),
        async (values, layOut, encode, chunkSize) => {
          expect(await read(encode(layOut(values)), chunkSize)).toEqual(values)
        },
      ),
      { numRuns: 200 },
    )
  })

  test.each([
    ['a line', '{"a":1}\n{"a":"cut\n\n{"a":3}', [{ a: 1 }, broken(2), { a: 3 }]],
    ['the first line', '{\n{"a":2}', [broken(1), { a: 2 }]],
    ['an item of an array', '[\n{"a":1},\n{"a":"cut\n{"a":3}\n]', [{ a: 1 }, broken(3), { a: 3 }]],
    ['a scalar in an array', '[{"a":1},oops,null,{"a":3}]', [{ a: 1 }, broken(1), null, { a: 3 }]],
    ['a comment above an array', '// saved today\n[\n {\n  "a": 1\n }\n]', [broken(1), { a: 1 }]],
    ['the end of an array', '[\n{"a":1},\n', [{ a: 1 }, broken(3)]],
  ])('%s that is broken costs nothing else', async (_name, file, expected) => {
    expect(await read(file)).toEqual(expected)
  })

  test('an endless line is refused and the next one is read', async () => {
    const results = await read(`${'x'.repeat(LONGEST_PIECE + 200_000)}\n{"a":2}`)
    expect(results).toEqual([expect.stringContaining('line 1: longer than'), { a: 2 }])
  })

  test('names a form that it cannot read', async () => {
    await expect(read('PK\x03\x04rest')).rejects.toThrow('zip archive')
    await expect(read(gzipSync('{"a":1}\n').subarray(0, 15))).rejects.toThrow('unexpected end of file')
    expect(await read('{"a":0}\n{"a":1}\r{"a":2}')).toEqual([{ a: 0 }, expect.stringContaining('carriage return')])
  })
})
