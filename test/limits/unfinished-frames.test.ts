import { expect, test } from 'vitest'
import { expectService, megabytesOf, MOST_MEGABYTES, serveCapped, socketFromAfar } from './support.ts'

const TRY_AGAIN_LATER = 1013

test('sockets that leave 300 MB of messages unfinished are closed, and a member is served', async ({ annotate }) => {
  const server = await serveCapped()
  const firstFragment = Buffer.alloc(2_000_000, ' ')
  const codes: unknown[] = []
  for (let sent = 0; sent < 150; sent++) {
    const socket = await socketFromAfar(server)
    void socket.closed.then(code => codes.push(code))
    await new Promise(resolve => socket.ws.send(firstFragment, { binary: false, fin: false }, resolve))
  }
  // 64 MiB has room for 33 of them.
  await expect.poll(() => codes.length).toBeGreaterThanOrEqual(150 - 33)
  expect(codes).toContain(TRY_AGAIN_LATER)
  await expectService(server)
  await annotate(`${megabytesOf(server)} MB`)
  expect(megabytesOf(server)).toBeLessThan(MOST_MEGABYTES)
})

test('large messages that do finish use up nothing of that allowance', async () => {
  const server = await serveCapped()
  const socket = await socketFromAfar(server)
  const padding = ' '.repeat(400_000)
  for (let sent = 0; sent < 200; sent++) {
    socket.ws.send(`["CLOSE",${padding}`, { fin: false })
    await new Promise(resolve => socket.ws.send('"none"]', resolve))
  }
  expect((await socket.request({ kinds: [1] })).closed).toMatch(/^auth-required: /)
})
