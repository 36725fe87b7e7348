import { hash } from 'node:crypto'
import { Readable } from 'node:stream'
import { bech32 } from '@scure/base'
import fc from 'fast-check'
import { matchFilter, nip77 } from 'nostr-tools'
import { expect } from 'vitest'
import { decodeText } from '../../src/cli/input/decode.ts'
import { eventIn, splitPieces } from '../../src/cli/input/pieces.ts'
import { parseEvent } from '../../src/nostr/event.ts'
import { compileFilter, parseFilter } from '../../src/nostr/filter.ts'
import { readInvoice } from '../../src/nostr/invoice.ts'
import { parseBunkerUrl } from '../../src/nostr/nip46/bunker-url.ts'
import { SignerError } from '../../src/nostr/nip46/error.ts'
import { parseConnectionString } from '../../src/nostr/nwc/connection-string.ts'
import { NWCError } from '../../src/nostr/nwc/errors.ts'
import { Refusal } from '../../src/nostr/refusal.ts'
import { parseFrame } from '../../src/relay/frames.ts'
import { reconcile } from '../../src/relay/negentropy/reconcile.ts'
import { packRecords } from '../../src/relay/negentropy/records.ts'
import { makeInvoice } from '../support/invoice.ts'
import { createKey } from '../support/keys.ts'
import { damaged, holds, unlessRefused } from './support.ts'

const key = createKey(hash('sha256', 'properties', 'buffer'))
const signed = key.sign({ content: 'ñ "[{" \u2028', tags: [['t', 'tea']], created_at: 100 })
const event = { ...signed, sig: 'ab'.repeat(64) }
const filter = { kinds: [1], authors: [key.pubkey], '#t': ['tea'], since: 5, limit: 3 }
const frames = [
  ['EVENT', event],
  ['AUTH', event],
  ['REQ', 'a', filter],
  ['NEG-OPEN', 'b', filter, '61'],
  ['CLOSE', 'a'],
]

holds(
  'a damaged frame is refused, or read as JSON reads it',
  damaged(fc.constantFrom(...frames.map(frame => JSON.stringify(frame)))),
  async text => {
    const frame = await unlessRefused(Refusal, () => parseFrame(text))
    if (!frame || frame.verb === 'PING') return
    const [verb, subject, ...values] = JSON.parse(text)
    expect(frame).toEqual('event' in frame ? { verb, id: subject.id, event: subject } : { verb, id: subject, values })
    const parsed = 'event' in frame ? await unlessRefused(Refusal, () => parseEvent(frame.event)) : undefined
    if (parsed) expect(subject).toMatchObject(parsed)
  },
)

const field = (...good: unknown[]) =>
  fc.oneof({ weight: 6, arbitrary: fc.constantFrom(...good) }, fc.jsonValue({ maxDepth: 2 }))
const looseFilter = fc.record(
  {
    ids: field([event.id], [key.pubkey]),
    authors: field([key.pubkey], [event.id]),
    kinds: field([1, 2], [0]),
    '#t': field(['tea'], ['coffee']),
    since: field(100, 101),
    until: field(99, 100),
  },
  { requiredKeys: [] },
)

holds('a filter is refused, or matches as in nostr-tools', looseFilter, async value => {
  const parsed = await unlessRefused(Refusal, () => parseFilter(value))
  // nostr-tools takes `until: 0` for no bound.
  if (parsed && parsed.until !== 0) expect(compileFilter(parsed)(event)).toBe(matchFilter(parsed, event))
})

async function importFrom(text: string, chunkSize: number): Promise<unknown[]> {
  const bytes = Buffer.from(text)
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, at) =>
    bytes.subarray(at * chunkSize, (at + 1) * chunkSize),
  )
  const results: unknown[] = []
  for await (const pieces of splitPieces(decodeText(Readable.from(chunks)))) {
    for (const piece of pieces) results.push(await unlessRefused(Refusal, () => eventIn(piece)))
  }
  return results
}

const line = JSON.stringify(event)
const imports = fc.constantFrom(
  `${line}\n${line}\n${line}`,
  JSON.stringify([event, event, event], null, 2),
  JSON.stringify(frames),
)

holds(
  'a damaged import reads the same wherever its chunks are cut',
  fc.tuple(damaged(imports), fc.integer({ min: 20, max: 500 })),
  async ([text, size]) => {
    expect(await importFrom(text, size)).toEqual(await importFrom(text, 1_000_000))
  },
)

holds(
  'an import reads the same with any line end',
  fc.tuple(imports, fc.constantFrom('\r', '\r\n'), fc.constantFrom(line.length + 1, 29, 77)),
  async ([text, lineEnd, size]) => {
    expect(await importFrom(text.replaceAll('\n', lineEnd), size)).toEqual(await importFrom(text, 1_000_000))
  },
)

holds('a damaged line of an import costs no other line', damaged(fc.constant(line)), async text => {
  const results = await importFrom(`${line}\n${text}\n${line}`, 1000)
  expect([results[0], results.at(-1)]).toEqual([event, event])
})

const { invoice, paymentHash } = makeInvoice({ millisats: 21_000, createdAt: 1000 })
const [prefix, words] = [
  invoice.slice(0, invoice.lastIndexOf('1')),
  bech32.decode(invoice as `${string}1${string}`, false).words,
]
/** With its checksum made good again, or no damage would get past that. */
const damagedInvoice = fc
  .tuple(fc.nat(words.length), fc.nat(60), fc.array(fc.nat(31), { maxLength: 20 }))
  .map(([at, cut, others]) => bech32.encode(prefix, words.toSpliced(at, cut, ...others), false))

holds('a damaged invoice is refused, or gives usable parts', damagedInvoice, async text => {
  const read = await unlessRefused(Refusal, () => readInvoice(text))
  if (read) expect([read.paymentHash.length, Number.isSafeInteger(read.expiresAt)]).toEqual([paymentHash.length, true])
})

const secret = hash('sha256', 'a secret')
const query = `?relay=wss%3A%2F%2Fa.example&relay=ws://b.example&secret=${secret}`

holds(
  'a damaged wallet string is refused, or gives usable parts',
  damaged(fc.constant(`nostr+walletconnect://${key.pubkey}${query}`)),
  async text => {
    const parsed = await unlessRefused(NWCError, () => parseConnectionString(text))
    if (parsed)
      expect(`${parsed.walletPubkey}${parsed.secret} ${new URL(parsed.relayUrl).protocol}`).toMatch(
        /^[0-9a-f]{128} wss?:$/,
      )
  },
)

holds(
  'a damaged bunker address is refused, or gives usable parts',
  damaged(fc.constant(`bunker://${key.pubkey}${query}`)),
  async text => {
    const parsed = await unlessRefused(SignerError, () => parseBunkerUrl(text))
    if (parsed) expect(`${parsed.signerPubkey} ${parsed.relays[0]}`).toMatch(/^[0-9a-f]{64} wss?:\/\//i)
  },
)

const stamps = Array.from({ length: 200 }, (_, index) => ({ id: hash('sha256', String(index)), createdAt: index % 9 }))
const records = await packRecords(stamps.toSorted((a, b) => b.createdAt - a.createdAt || (a.id < b.id ? -1 : 1)))
const opening = fc.nat(stamps.length).map(count => {
  const vector = new nip77.NegentropyStorageVector()
  for (const { createdAt, id } of stamps.slice(0, count)) vector.insert(createdAt, id)
  vector.seal()
  return Buffer.from(new nip77.Negentropy(vector).initiate(), 'hex').toString('latin1')
})

holds('a damaged negentropy message is refused, or gets a well-formed answer', damaged(opening), async text => {
  const answer = await unlessRefused(Refusal, () => reconcile(records, Buffer.from(text, 'latin1')))
  if (answer) expect(reconcile(records, answer)[0]).toBe(0x61)
})
