import { expect, it } from 'vitest'
import { ACCEPTED, idsOf, refused } from '../relay/support.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { createPerson } from '../support/person.ts'
import { runCli, serveProcess, tempDir } from '../support/process.ts'
import { Socket } from '../support/socket.ts'
import { upstreamState } from './support.ts'

it('stands before a second relay process through an outage', async () => {
  const [owner, author] = [createKey(), createKey()]
  const data = ['--data', tempDir()]
  const relayFlags = [...data, '--open', '-a', owner.pubkey, '--set', 'max_limit=10']
  const upstream = await serveProcess(relayFlags)
  const note = (content: string, age = 0) => author.sign({ content, created_at: author.sign().created_at - age })
  const [before, direct, through] = [note('before'), note('direct'), note('through')]
  await (await Socket.open(upstream.wsUrl)).publish(before)

  const gateway = await serveProcess([], { env: { RELAY_URL: upstream.wsUrl, ADMIN_PUBKEY: owner.npub } })
  expect(gateway.output.stdout).toMatch(new RegExp(`Upstream +${upstream.wsUrl}`))
  const person = createPerson({ url: gateway.httpUrl }, owner)
  const socket = await person.connect()
  expect((await socket.subscribe('feed', { kinds: [1] })).events).toEqual([before])
  await socket.publish(through)
  await (await Socket.open(upstream.wsUrl)).publish(direct)
  expect([await socket.next('feed'), await socket.next('feed')]).toEqual([through, direct])

  await upstream.stop('SIGKILL')
  await expect.poll(() => upstreamState(gateway.httpUrl)).toBe('down')
  for (const kind of [1, 20001]) expect(await socket.publish(author.sign({ kind }))).toEqual(refused(/^error: /))
  expect((await socket.request({ kinds: [1] })).closed).toMatch(/^error: the upstream/)
  const message = owner.sign({ kind: 4 })
  expect(await socket.publish(message)).toEqual(ACCEPTED)
  expect(await socket.query({ kinds: [4] })).toEqual([message])
  expect((await person.rpc('listallowedpubkeys')).body.result).toEqual([{ pubkey: owner.pubkey }])

  const missed = Array.from({ length: 25 }, (_, n) => note(`missed ${n}`, 25 - n))
  await runCli(['import', '-', ...data], { input: missed.map(event => JSON.stringify(event)).join('\n') })
  await serveProcess([...relayFlags, '--port', String(upstream.port), '--strict-port'])
  await expect.poll(() => upstreamState(gateway.httpUrl)).toBe('up')
  const after = note('after')
  expect(await socket.publish(after)).toEqual(ACCEPTED)
  expect(idsOf(await socket.delivered('feed')).sort()).toEqual(idsOf([...missed, after]).sort())
  expect((await gateway.stop()).code).toBe(0)
})

it.each(['relay.example', 'https://relay.example', 'ws://', 'ws://user:secret@127.0.0.1:1'])(
  'does not start with the upstream %s',
  async url => {
    const { code, stderr } = await runCli(['serve', '--upstream', url])
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: --upstream must be /)])
    expect(stderr).not.toContain('secret')
  },
)

it('does not start in front of itself, under any name', async () => {
  const hall = await startHall()
  await expect(hall.restart({ upstream: hall.wsUrl })).rejects.toThrow(/gateway itself: it has the same URL/)
  await expect(hall.restart({ upstream: hall.wsUrl, publicUrl: 'wss://c.example' })).rejects.toThrow(/same relay key/)
})
