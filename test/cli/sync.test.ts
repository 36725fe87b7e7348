import { once } from 'node:events'
import { createServer, type AddressInfo, type Server } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { runCli, serveProcess, tempDir } from '../support/process.ts'
import { author, dataWith, exported, idsOf, note } from './fixtures.ts'

function notes(label: string, count: number) {
  return Array.from({ length: count }, (_, index) => note(`${label} ${index}`, { created_at: 1_700_000_000 + index }))
}

async function urlOf(server: Server | WebSocketServer) {
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  return `ws://127.0.0.1:${(server.address() as AddressInfo).port}`
}

test('pulls by default, past the caps of the other relay, and then has nothing to do', async () => {
  const [shared, theirs, ours] = [notes('shared', 40), notes('theirs', 60), notes('ours', 2)]
  const [remote, local] = await Promise.all([dataWith([...shared, ...theirs]), dataWith([...shared, ...ours])])
  const caps = ['--set', 'max_limit=7', '--set', 'max_negentropy_events=50']
  const { wsUrl } = await serveProcess(['--data', remote, '--open', ...caps])

  const first = await runCli(['sync', wsUrl, '--data', local, '--filter', '{"kinds":[1]}'])
  expect(first).toMatchObject({ code: 0, stdout: 'Pulled: 60 stored, 0 skipped, 0 refused\n' })
  expect(idsOf(await exported(local))).toEqual(idsOf([...shared, ...theirs, ...ours]))
  expect(await exported(remote)).toHaveLength(100)

  const second = await runCli(['sync', wsUrl, '--data', local, '--filter', '{"kinds":[1]}'])
  expect(second.stdout).toBe('Pulled: 0 stored, 0 skipped, 0 refused\n')
})

test('two running servers end up alike, but private events leave only on request', async () => {
  const [theirs, ours] = [note('theirs'), note('ours')]
  const secrets = [note('dm', { kind: 4, tags: [['p', author.pubkey]] }), note('report', { kind: 1984 })]
  const [remote, local] = await Promise.all([dataWith([theirs]), dataWith([ours, ...secrets])])
  const [{ wsUrl }] = await Promise.all([serveProcess(['--data', remote, '--open']), serveProcess(['--data', local])])

  expect((await runCli(['sync', wsUrl, '--data', local, '--direction', 'both'])).code).toBe(0)
  expect(idsOf(await exported(remote))).toEqual(idsOf([theirs, ours]))
  expect(idsOf(await exported(local))).toEqual(idsOf([theirs, ours, ...secrets]))

  await runCli(['sync', wsUrl, '--data', local, '--direction', 'up', '--include-private'])
  expect(idsOf(await exported(remote))).toEqual(idsOf([theirs, ours, ...secrets]))
})

test("a members-only relay is read once it admits the community's key, which the refusal names", async () => {
  const event = note('for members')
  const [remote, local] = [await dataWith([event]), tempDir()]
  const server = await serveProcess(['--data', remote])
  const refused = await runCli(['sync', server.wsUrl, '--data', local])
  expect(refused.code).toBe(1)
  const ourKey = /restricted.*our key, ([0-9a-f]{64})/.exec(refused.stderr)?.[1] ?? refused.stderr

  await server.stop()
  const { wsUrl } = await serveProcess(['--data', remote, '--admin-pubkey', ourKey])
  expect((await runCli(['sync', wsUrl, '--data', local])).code).toBe(0)
  expect(await exported(local)).toEqual([event])
})

test('a peer that accepts TCP and never upgrades fails in one line', async () => {
  const url = await urlOf(createServer(socket => socket.resume().on('error', () => undefined)).listen(0, '127.0.0.1'))
  const { code, stderr } = await runCli(['sync', url, '--timeout', '1'])
  expect({ code, stderr }).toEqual({ code: 1, stderr: `error: cannot connect to ${url}: no answer in 1 s\n` })
})

test.each([
  [
    'knows no NIP-77',
    () => ['NOTICE', 'unknown \x1b[2Jcommand'],
    /did not answer NEG-OPEN.*unknown \\u001b\[2Jcommand/,
  ],
  ['talks nonsense', (id: string) => ['NEG-MSG', id, 'zz'], /cannot be read/],
  ['hangs up', () => undefined, /closed the connection/],
])('a peer that %s fails with the cause', async (_name, answer, cause) => {
  const peer = new WebSocketServer({ port: 0, host: '127.0.0.1' }).on('connection', socket =>
    socket.on('message', (data: Buffer) => {
      const [type, id] = JSON.parse(data.toString())
      if (type === 'REQ') socket.send(JSON.stringify(['EOSE', id]))
      if (type !== 'NEG-OPEN') return
      if (answer(id)) socket.send(JSON.stringify(answer(id)))
      else socket.close()
    }),
  )
  const { code, stderr } = await runCli(['sync', await urlOf(peer), '--timeout', '5'])
  expect(code).toBe(1)
  expect(stderr).toMatch(cause)
})
