import { Duplex } from 'node:stream'
import { setImmediate as nextTick } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { Sender } from 'ws'
import { createLogger } from '../runtime/logger.ts'
import { Flusher, Outbox } from './outbox.ts'
import { encodeFrame } from './wire.ts'

function connect(flusher: Flusher, { isReading }: { isReading: boolean }) {
  const writes: number[] = []
  const socket = new Duplex({
    read: () => undefined,
    writev(chunks, done) {
      writes.push(chunks.length)
      if (isReading) done()
    },
  })
  return { socket, writes, outbox: new Outbox({ readyState: 1, OPEN: 1 }, socket, flusher, createLogger('silent')) }
}

it('joins the messages of a tick into one write', async () => {
  const { outbox, writes } = connect(new Flusher(), { isReading: true })
  for (const text of ['a', 'b', 'c']) outbox.send(['NOTICE', text])
  await nextTick()
  expect(writes).toEqual([3])
})

it('drops the longest backlogs when together they pass the bound, and no others', async () => {
  const flusher = new Flusher(1000)
  const peers = [false, false, false, true].map(isReading => connect(flusher, { isReading }))
  const sizes = [300, 700, 400, 5000]
  peers.forEach(({ outbox }, index) => outbox.write(Buffer.alloc(sizes[index] ?? 0)))
  await nextTick()
  expect(peers.map(({ socket }) => socket.destroyed)).toEqual([false, true, false, false])
})

const TEXT_FRAME = { fin: true, opcode: 1, mask: false, readOnly: true, rsv1: false }

/** Like a real socket, it reads a chunk's bytes only when it gets round to sending them. */
function listener(flusher: Flusher, isPrompt: () => boolean) {
  const received: Buffer[] = []
  const socket = new Duplex({
    read: () => undefined,
    write(chunk: Buffer, _encoding, done) {
      const send = () => {
        received.push(Buffer.from(chunk))
        done()
      }
      if (isPrompt()) send()
      else setImmediate(send)
    },
  })
  const outbox = new Outbox({ readyState: 1, OPEN: 1 }, socket, flusher, createLogger('silent'))
  return { socket, outbox, received, sent: [] as Buffer[] }
}

it('gives each listener the frames that ws would make, in order, however promptly it reads', async () => {
  const step = fc.record({
    to: fc.nat(2),
    size: fc.oneof(fc.nat(200), fc.nat(3000), fc.nat(40_000), fc.constantFrom(65_531, 150_000)),
    way: fc.constantFrom('live', 'live', 'live', 'live', 'answer', 'live, then a tick'),
  })
  const script = fc.array(step, { minLength: 20, maxLength: 60 })
  const promptness = fc.array(fc.boolean(), { minLength: 1 })
  const property = fc.asyncProperty(script, promptness, async (steps, prompt) => {
    const flusher = new Flusher()
    let writes = 0
    const listeners = [0, 1, 2].map(() => listener(flusher, () => prompt[writes++ % prompt.length] === true))
    for (const [index, { to, size, way }] of steps.entries()) {
      const { outbox, sent } = listeners[to]!
      const [prefix, body] = [`é${index}:`, String(index % 10).repeat(size)]
      sent.push(...Sender.frame(Buffer.from(prefix + body), TEXT_FRAME))
      if (way === 'answer') outbox.write(encodeFrame(prefix + body))
      else outbox.writeLive(Buffer.from(prefix), Buffer.from(body))
      if (way === 'live, then a tick') await nextTick()
    }
    while (listeners.some(({ outbox }) => outbox.backlog > 0)) await nextTick()
    for (const { received, sent } of listeners) expect(Buffer.concat(received).equals(Buffer.concat(sent))).toBe(true)
  })
  await fc.assert(property, { seed: 1, numRuns: 100 })
})
