import fc from 'fast-check'
import { expect, test } from 'vitest'
import { layOut } from './layout.ts'

test('a list is a table, with times as dates and no empty column', () => {
  const rows = [
    { id: 'a', name: '茶会', note: null, createdAt: 1_700_000_000 },
    { id: 'bb', name: 'tea\nclub', note: null, createdAt: null },
  ]
  expect(layOut(rows, 80)).toEqual(['id  name      createdAt', 'a   茶会      2023-11-14 22:13Z', 'bb  tea↵club'])
})

test('a table that is too wide keeps its ids whole and says that it was cut', () => {
  const id = 'f'.repeat(36)
  const [, row = '', note] = layOut([{ id, about: 'x'.repeat(500) }], 60)
  expect(row).toBe(`${id}  ${'x'.repeat(21)}…`)
  expect(note).toContain('--json')
})

test("no value's text can steer the terminal", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a \x1b\x07\x9b\r\n\u202e茶🎉') })
  const row = fc.record({ id: text, name: text, tags: fc.array(text), details: fc.record({ text }) })
  fc.assert(
    fc.property(fc.oneof(row, fc.array(row)), fc.integer({ min: 1, max: 200 }), (value, width) => {
      expect(layOut(value, width).join('')).not.toMatch(/[\p{Cc}\u202e]/u)
    }),
    { seed: 5 },
  )
})
