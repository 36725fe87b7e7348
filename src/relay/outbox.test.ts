import { Duplex } from 'node:stream'
import { setImmediate as nextTick } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { createLogger } from '../runtime/logger.ts'
import { Flusher, Outbox } from './outbox.ts'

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
