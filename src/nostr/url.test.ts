import { expect, it } from 'vitest'
import { isSameUrl } from './url.ts'

it.each([
  ['wss://c.example/relay', 'https://c.example/relay/', true],
  ['ws://C.Example:80', 'http://c.example/', true],
  ['wss://c.example:443/?a=1', 'https://c.example?a=1', true],
  ['wss://c.example', 'ws://c.example', false],
  ['wss://c.example', 'wss://c.example:444', false],
  ['wss://c.example/relay', 'wss://c.example/Relay', false],
  ['wss://c.example?a=1', 'wss://c.example?a=2', false],
  ['wss://c.example', 'wss://c.example@other.example', false],
  ['ftp://c.example', 'ftp://c.example', false],
  ['nonsense', 'nonsense', false],
])('%s and %s: %s', (a, b, expected) => {
  expect(isSameUrl(a, b)).toBe(expected)
})
