import fc from 'fast-check'
import { matchFilter } from 'nostr-tools/filter'
import { describe, expect, it } from 'vitest'
import { compileFilter, parseFilter } from './filter.ts'
import { Refusal } from './refusal.ts'
import type { NostrEvent } from './types.ts'

const HEX = ['a', 'b', 'c'].map(digit => digit.repeat(64))
const hex = fc.constantFrom(...HEX)
const small = fc.integer({ min: 1, max: 4 })
const events = fc.record({
  id: hex,
  pubkey: hex,
  created_at: small,
  kind: small,
  tags: fc.array(fc.tuple(fc.constantFrom('e', 'p', 'E'), hex), { maxLength: 4 }),
  content: fc.constant(''),
  sig: fc.constant(''),
})
const keys = fc.subarray(HEX)
const filters = fc.record(
  { ids: keys, authors: keys, kinds: fc.subarray([1, 2, 3]), '#e': keys, '#E': keys, since: small, until: small },
  { requiredKeys: [] },
)

function note(content: string): NostrEvent {
  return { id: '', pubkey: '', created_at: 1, kind: 1, tags: [], content, sig: '' }
}

describe('parseFilter', () => {
  it('leaves a good filter as it is', () => {
    fc.assert(
      fc.property(filters, filter => void expect(parseFilter(filter)).toEqual(filter)),
      { seed: 1 },
    )
  })

  it('drops unknown fields and nulls', () => {
    expect(parseFilter({ kinds: [1], after: { id: '' }, since: null })).toStrictEqual({ kinds: [1] })
  })

  it.each([
    ['ids', ['abcd']],
    ['authors', HEX[0]],
    ['kinds', ['1']],
    ['#p', ['npub1']],
    ['#t', [1]],
    ['#topic', ['tea']],
    ['since', '5'],
    ['limit', -1],
    ['search', 5],
  ])('names a bad %s', (field, value) => {
    expect(() => parseFilter({ [field]: value })).toThrow(`the filter's ${field} must be`)
  })

  it('gives a filter that can be run, or a refusal, for any JSON', () => {
    const field = fc.constantFrom('ids', 'kinds', '#e', '#t', '#', 'since', 'limit', 'search', '__proto__')
    const property = fc.property(fc.oneof(fc.jsonValue(), fc.dictionary(field, fc.jsonValue())), value => {
      try {
        return typeof compileFilter(parseFilter(value))(note('tea')) === 'boolean'
      } catch (error) {
        return error instanceof Refusal && error.code === 'invalid'
      }
    })
    fc.assert(property, { seed: 1, numRuns: 1000 })
  })
})

describe('compileFilter', () => {
  it('agrees with nostr-tools', () => {
    const property = fc.property(
      filters,
      events,
      (filter, event) => compileFilter(filter)(event) === matchFilter(filter, event),
    )
    fc.assert(property, { seed: 1, numRuns: 3000 })
  })

  it('takes until: 0 as a bound', () => {
    expect(compileFilter({ until: 0 })(note(''))).toBe(false)
  })

  it('needs every word of a search, without case or accents', () => {
    const matches = compileFilter({ search: 'CAFE tea language:en' })
    expect(['Tea at the café', 'tea', 'cafe teapot'].map(note).map(matches)).toEqual([true, false, false])
  })
})
