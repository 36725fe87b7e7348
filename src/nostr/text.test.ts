import { expect, test } from 'vitest'
import { decodeText } from './text.ts'

const TEXT = 'año “5 €”'

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from('61f16f209335208094', 'hex')],
])('reads %s', (_name, bytes) => expect(decodeText(bytes)).toBe(TEXT))

test('a stray byte costs UTF-8 only that byte', () => {
  expect(decodeText(Buffer.concat([Buffer.from(TEXT), Buffer.of(0xff)]))).toBe(`${TEXT}\ufffd`)
})
