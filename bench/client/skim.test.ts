import { createRequire } from 'node:module'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { createSkimmer } from './skim.ts'

const { Sender } = createRequire(import.meta.url)('ws')
const frameOf = text => Buffer.concat(Sender.frame(Buffer.from(text), { fin: true, opcode: 1, mask: false }))

const message = fc
  .tuple(fc.constantFrom('["EVENT",', '["EOSE",', ''), fc.constantFrom(0, 116, 117, 500, 65_526, 65_527))
  .map(([opening, length]) => opening + 'x'.repeat(length))

it('counts the events and passes on the rest, however the stream is cut', () => {
  const cuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 70_000 })))
  fc.assert(
    fc.property(fc.array(message), cuts, (messages, sizes) => {
      let events = 0
      const passed = []
      const skim = createSkimmer(
        () => ++events > 0,
        frame => passed.push(frame),
      )
      let rest = Buffer.concat(messages.map(frameOf))
      for (const size of [...sizes, rest.length]) {
        skim(rest.subarray(0, size))
        rest = rest.subarray(size)
      }
      const others = messages.filter(text => !text.startsWith('["EVENT"'))
      expect(events).toBe(messages.length - others.length)
      expect(Buffer.concat(passed).equals(Buffer.concat(others.map(frameOf)))).toBe(true)
    }),
    { seed: 1 },
  )
})
