import fc from 'fast-check'
import { finalizeEvent, generateSecretKey } from 'nostr-tools/pure'
import { describe, expect, it } from 'vitest'
import { parseEvent } from './event.ts'
import { Refusal } from './refusal.ts'

const signed = finalizeEvent({ kind: 1, created_at: 1, tags: [['t', 'tea'], []], content: '' }, generateSecretKey())
const FIELDS = ['id', 'pubkey', 'created_at', 'kind', 'tags', 'content', 'sig']

describe('parseEvent', () => {
  it('keeps the seven fields and nothing else', () => {
    const event = parseEvent({ ...signed, seenOn: 'elsewhere' })
    expect(Reflect.ownKeys(event)).toEqual(FIELDS)
    expect(signed).toMatchObject(event)
  })

  it.each([
    ['id', signed.id.toUpperCase()],
    ['id', `${signed.id}\n`],
    ['pubkey', 'npub1'],
    ['created_at', -1],
    ['created_at', 1.5],
    ['created_at', 2 ** 53],
    ['kind', 65536],
    ['kind', '1'],
    ['tags', ['t']],
    ['tags', [['t', 1]]],
    ['content', null],
    ['sig', signed.id],
  ])('names a bad %s (%j)', (field, value) => {
    expect(() => parseEvent({ ...signed, [field]: value })).toThrow(`the event's ${field} must be`)
  })

  it('gives the same values or a refusal, whatever a field holds', () => {
    const property = fc.property(fc.constantFrom(...FIELDS), fc.jsonValue(), (field, value) => {
      let event
      try {
        event = parseEvent({ ...signed, [field]: value })
      } catch (error) {
        return error instanceof Refusal && error.code === 'invalid' && error.message.includes(field)
      }
      return Reflect.get(event, field) === value
    })
    fc.assert(property, { seed: 1, numRuns: 500 })
  })
})
