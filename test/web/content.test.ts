import fc from 'fast-check'
import { expect, test } from 'vitest'
import { splitContent } from '../../web/src/chat/content-parts.ts'
import { createKey } from '../support/keys.ts'

const { npub, pubkey } = createKey()
const PIECES = [
  '*',
  '**',
  '`',
  '```',
  '~~',
  ':',
  '\n',
  ' ',
  'a',
  '(',
  ').',
  'https://',
  'javascript:',
  'x.y',
  npub,
  'nostr:',
]

test('the parts of any message add up to it, and only web addresses become links', () => {
  const texts = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 30 })
  const property = fc.property(texts, fc.array(texts, { maxLength: 2 }), (text, claimed) => {
    const parts = splitContent(text, claimed)
    expect(parts.map(part => part.raw).join('')).toBe(text)
    for (const { type, raw } of parts) if (type === 'link') expect(new URL(raw).protocol).toBe('https:')
  })
  fc.assert(property, { seed: 6, numRuns: 500 })
})

test.each([
  ['(see https://a.example/b).', { type: 'link', raw: 'https://a.example/b' }],
  ['https://a.example/b_(c), too', { type: 'link', raw: 'https://a.example/b_(c)' }],
  [`hi nostr:${npub}!`, { type: 'mention', pubkey }],
  ['`https://a.example`', { type: 'code', inner: 'https://a.example' }],
  ['```js\n**x**\n```', { type: 'block', inner: '**x**' }],
  ['2 * 3 * 4 is **24**', { type: 'bold', inner: '24' }],
])('reads %j', (text, part) => {
  expect(splitContent(text).filter(({ type }) => type !== 'text')).toMatchObject([part])
})

test("a feature's claim goes before a link", () => {
  const url = 'https://a.example/cat.png?size=2'
  expect(splitContent(url, [url])).toEqual([{ type: 'claimed', raw: url }])
})
