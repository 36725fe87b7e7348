import fc from 'fast-check'
import { npubEncode } from 'nostr-tools/nip19'
import { expect, test } from 'vitest'
import { Refusal } from '../../../nostr/refusal.ts'
import { readMemberFile } from './entries.ts'

const [A, B] = ['a1'.repeat(32), 'b2'.repeat(32)]
const read = (text: string) => readMemberFile(text, name => name === 'dyers')
const linesOf = async (text: string) =>
  (await read(text)).entries.map(({ pubkey, roles }) => [pubkey, ...roles.map(role => role.name)].join(' '))

test.each([
  ['one line of keys', `${A}, ${npubEncode(B)}`, [A, B]],
  ['keys parted by spaces', `${A} ${B}`, [A, B]],
  ['comments', `# staff\n${A} # Ada, dyers\n# ${B}\n`, [A]],
  ['a JSON list', JSON.stringify([A, `nostr:${npubEncode(B)}`]), [A, B]],
  ['no header', `Ada,${A},dyers\nBo,${B},other`, [`${A} dyers`, B]],
  ['a header in another language', `Nombre;Clave\nAda;${A}`, [A]],
  ['a sep line', `sep=;\nnpub;cohorts\n${A};x,y`, [`${A} x y`]],
  ['roles without quotes', `pubkey,roles\n${A},x,approved,y`, [`${A} x y`]],
  ['a rank in a role column', `pubkey,role\n${A},member\n${B},x`, [A, `${B} x`]],
  ['numbered rows', `#,pubkey,roles\n1,${A},x`, [`${A} x`]],
  ['a code block', ['```csv', A, '```'].join('\n'), [A]],
  ['a repeated header', `pubkey\n${A}\npubkey\n${B}`, [A, B]],
  ['another column of keys', `addedBy,pubkey\n${B},${A}`, [A]],
])('reads %s', async (_, text, expected) => {
  expect(await linesOf(text)).toEqual(expected)
})

test.each([
  ['a short first key', `${A.slice(1)}\n${B}`, /^line 1: "1a1/],
  ['a line after a cell of two lines', `name,pubkey\n"Ada\r\nLoom",${A}\r\nBo,1.2E+63`, /^line 4: "1.2E\+63" is not/],
  ['a missing key', `name,pubkey\nAda,\nBo,${B}`, /^line 2: there is no key/],
  ['columns that disagree', `pubkey,npub\n${A},${npubEncode(B)}`, /^line 2: there are two different keys/],
  ['an open quote', `${A}\n"${B}\n${A}`, /^line 2: a quoted cell/],
  ['an ambiguous date', `pubkey,expires\n${A},01/02/2031`, /^line 2: "01\/02\/2031" is not a time/],
  ['a damaged name', `pubkey,roles\n${A},Dise\uFFFDo`, /^line 2: .*UTF-8/],
  ['an empty file', '\n\n', /no keys/],
  ['a workbook', 'PK\x03\x04', /save it as CSV/],
])('refuses %s', async (_, text, message) => {
  await expect(read(text)).rejects.toThrow(message)
})

test('a key in a comment is left out, with a note', async () => {
  expect(await read(`${A}\n#Bo,${B}`)).toMatchObject({
    entries: [{ pubkey: A }],
    notes: [expect.stringMatching(/^line 2: .*comment/)],
  })
})

test('a secret key is refused without being repeated', async () => {
  await expect(read(`${A}\nnsec1qqqq`)).rejects.toThrow(/^line 2: this is a secret key(?!.*qqqq)/)
})

test('the keys come through however the file is laid out', async () => {
  const pubkey = fc.uint8Array({ minLength: 32, maxLength: 32 }).map(bytes => Buffer.from(bytes).toString('hex'))
  const person = fc.record({ pubkey, name: fc.string({ maxLength: 12 }), asNpub: fc.boolean(), upper: fc.boolean() })
  const layout = fc.record({
    people: fc.array(person, { minLength: 1, maxLength: 5 }),
    delimiter: fc.constantFrom(',', ';', '\t'),
    ending: fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
    head: fc.subarray(['\uFEFF', 'Members; all, 2031']),
    isKeyFirst: fc.boolean(),
  })
  const property = fc.asyncProperty(layout, async ({ people, delimiter, ending, head, isKeyFirst }) => {
    const line = (key: string, name: string) => (isKeyFirst ? [key, name] : [name, key]).join(delimiter)
    const lines = people.map(({ pubkey, name, asNpub, upper }) => {
      const key = asNpub ? npubEncode(pubkey) : pubkey
      return line(upper ? key.toUpperCase() : key, `"A${name.replaceAll('"', '""')}"`)
    })
    expect(await linesOf([...head, line('PubKey', 'Name'), ...lines].join(ending))).toEqual(
      people.map(one => one.pubkey),
    )
  })
  await fc.assert(property, { seed: 3, numRuns: 200 })
})

test('any text is read or refused', async () => {
  const text = fc.array(
    fc.constantFrom(A, 'pubkey', 'roles', '"', ',', ';', '\t', '\n', '[', '{', ']', '#', ' ', 'x', '\0'),
  )
  const property = fc.asyncProperty(text, pieces =>
    read(pieces.join('')).then(
      file => file.entries.length > 0,
      (error: unknown) => error instanceof Refusal,
    ),
  )
  await fc.assert(property, { seed: 3, numRuns: 500 })
})
