import { PassThrough } from 'node:stream'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { runShell } from '../../src/cli/shell/shell.ts'
import { createClient } from '../../src/nostr/index.ts'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, type Hall } from '../support/hall.ts'

let hall: Hall
beforeAll(async () => {
  hall = await openHall()
})
afterAll(() => hall.close())

function openShell(env: NodeJS.ProcessEnv = {}, signer = hall.owner, serverId?: string) {
  const [stdin, stdout] = [new PassThrough(), new PassThrough()]
  let screen = ''
  stdout.on('data', chunk => (screen += chunk))
  const done = runShell(createClient({ url: hall.url, signer, serverId }), { stdin, stdout, env })
  return { done, stdin, screen: () => screen, type: (...lines: string[]) => stdin.write(`${lines.join('\n')}\n`) }
}

test('makes an identity, sets its profile, posts, reads and publishes an action', async () => {
  const { type, done, screen } = openShell({ POW_BITS: '4' })
  type('1', 'n', 'crier')
  type('2', '', 'calls the hours', '')
  type('3', 'too hard', '', '99')
  type('3', 'noon \u001b[2J', '', '')
  type('9')
  type('4', 'one', '')
  type('5', 'bell', '{"rung":12}', '', '0')
  type('q')
  await done
  for (const text of ['error: a difficulty of 99', 'from 1 to 6', 'Type a whole number', '  noon \\u001b[2J']) {
    expect(screen()).toContain(text)
  }
  const [{ pubkey }] = await hall.owner.act('identities.list')
  const events = await (await hall.owner.connect()).query({ authors: [pubkey] })
  expect(events.sort((a, b) => a.kind - b.kind)).toMatchObject([
    { kind: 0, content: '{"name":"crier","about":"calls the hours","bot":true}' },
    { kind: 1, tags: [['nonce', expect.any(String), '4']] },
    { kind: 30078, content: '{"rung":12}', tags: [['d', 'bell']] },
  ])
})

test('follows a stream without old events, and leaves at the end of input', async () => {
  const { type, done, screen, stdin } = openShell({ IGNORE_OLD: '600000' })
  type('6', hall.owner.npub)
  await expect.poll(screen).toContain('Following')
  const socket = await hall.owner.connect()
  await socket.publish(hall.owner.sign({ content: 'ancient', created_at: unixNow() - 3600 }))
  await socket.publish(hall.owner.sign({ content: 'fresh' }))
  await expect.poll(screen).toContain('fresh')
  stdin.end()
  await done
  expect(screen()).not.toContain('ancient')
})

test('follows a stream in the community that its client names', async () => {
  await hall.owner.act('servers.create', { name: 'Annex' })
  const { type, done, screen, stdin } = openShell({}, hall.owner, 'annex')
  type('6', hall.owner.npub)
  await expect.poll(screen).toMatch(/Following|error/)
  expect(screen()).not.toContain('error')
  const socket = await hall.owner.at(`${hall.url}/c/annex`).connect()
  await socket.publish(hall.owner.sign({ content: 'next door' }))
  await expect.poll(screen).toContain('next door')
  stdin.end()
  await done
})

test('a bad variable and a stranger are refused before the menu', async () => {
  await expect(openShell({ POW_BITS: 'many' }).done).rejects.toThrow('POW_BITS must be a whole number')
  await expect(openShell({}, hall.stranger()).done).rejects.toMatchObject({ status: 403 })
})
