import fc from 'fast-check'
import { expect, it } from 'vitest'
import { Refusal } from '../nostr/refusal.ts'
import { parseFrame } from './frames.ts'

it('finds the id to answer under', () => {
  expect(parseFrame('["EVENT",{"id":"x"}]')).toEqual({ verb: 'EVENT', id: 'x', event: { id: 'x' } })
  expect(parseFrame('["REQ","s",{},5]')).toEqual({ verb: 'REQ', id: 's', values: [{}, 5] })
})

it('gives a frame with an id, or a short refusal, for any text', () => {
  const verb = fc.constantFrom('EVENT', 'AUTH', 'REQ', 'COUNT', 'CLOSE', 'NEG-OPEN', 'NEG-MSG', 'PING', 'x'.repeat(999))
  const nearlyRight = fc.tuple(verb, fc.array(fc.jsonValue())).map(([first, rest]) => JSON.stringify([first, ...rest]))
  const property = fc.property(fc.oneof(fc.string(), fc.json(), nearlyRight), text => {
    try {
      const frame = parseFrame(text)
      return frame.verb === 'PING' || typeof frame.id === 'string'
    } catch (error) {
      return error instanceof Refusal && error.code === 'invalid' && error.message.length < 300
    }
  })
  fc.assert(property, { seed: 1, numRuns: 600 })
})
