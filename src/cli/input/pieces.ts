import { Refusal } from '../../nostr/refusal.ts'
import { lineSplitter, LONGEST_PIECE, type Piece, type Splitter } from './splitter.ts'
import { ValueSplitter } from './value-splitter.ts'

const HEAD_LENGTH = 1024
/** An array of events or frames, or an object or frame that is printed over several lines. */
const SPANS_LINES = /^\s*(\[\s*[{[\]]|[{[][ \t\r]*\n\s*")/
/** Such lines are refused like any other, but they say nothing of the layout. */
const COMMENTS_AND_FENCES = /^(\s*(#|\/\/|```)[^\n]*\n)+/
const OTHER_FRAMES = new Set(['EOSE', 'OK', 'NOTICE', 'CLOSED', 'AUTH', 'COUNT', 'REQ', 'CLOSE'])

/** Cuts text into one piece for each event. How it begins tells JSON Lines from the other layouts. */
export async function* splitPieces(chunks: AsyncIterable<string>): AsyncGenerator<Piece[]> {
  let splitter: Splitter | undefined
  let head = ''
  for await (const chunk of withLineFeeds(chunks)) {
    if (splitter) yield splitter.push(chunk)
    else if ((head += chunk).length >= HEAD_LENGTH) yield (splitter = splitterFor(head)).push(head)
  }
  if (!splitter) yield (splitter = splitterFor(head)).push(head)
  yield splitter.end()
}

/** If the first line ends in a carriage return alone, all do. JSON has none inside a string, so no event changes. */
async function* withLineFeeds(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let lineEnd: string | undefined
  let held = ''
  for await (const chunk of chunks) {
    const text = held + chunk
    lineEnd ??= /\n|\r(?=[^\n])/.exec(text)?.[0]
    // What follows it is in the next chunk.
    held = lineEnd === undefined && text.endsWith('\r') ? '\r' : ''
    yield lineEnd === '\r' ? text.replaceAll('\r', '\n') : text.slice(0, text.length - held.length)
  }
}

function splitterFor(head: string): Splitter {
  return SPANS_LINES.test(head.replace(COMMENTS_AND_FENCES, '')) ? new ValueSplitter() : lineSplitter()
}

/** The unchecked event in a piece, taken out of its frame if it has one. Other frames of a capture give nothing. */
export function eventIn({ text }: Piece): unknown {
  if (text.length > LONGEST_PIECE) throw new Refusal('too-large', `longer than ${LONGEST_PIECE} characters`)
  const value = parseJson(text)
  if (!Array.isArray(value)) return value
  if (value[0] === 'EVENT') return value.at(-1)
  return OTHER_FRAMES.has(value[0] as string) ? undefined : value
}

function parseJson(text: string): unknown {
  try {
    // Trimming also drops the byte-order mark that joining two files leaves in the middle.
    return JSON.parse(text.trim())
  } catch {
    if (/\}\r+\{/.test(text))
      throw new Refusal('invalid', 'some lines end in a carriage return alone: give all the same line end')
    throw new Refusal('invalid', 'not valid JSON, or cut short')
  }
}
