import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import { createOperator, expectFailure } from './operator.ts'

test("an agent's working day", async () => {
  const hall = await startHall({ set: { rate_limits_enabled: true } })
  const owner = createOperator(hall.url, { GUILDHALL_NSEC: hall.owner.nsec })
  const agent = createOperator(hall.url)
  const [helper, spammer] = [await hall.member(), await hall.member()]

  const keyFile = join(agent.home, 'agent.nsec')
  const { npub, pubkey } = await agent.json('generate', '--out', keyFile)
  await owner.json('members', 'add', npub)
  await owner.json('members', 'role', npub, '--role', 'admin')
  expect(await agent.json('login', '--nsec-file', keyFile)).toMatchObject({ npub, role: 'admin' })
  for (const file of [keyFile, agent.sessionFile]) expect(statSync(file).mode & 0o777).toBe(0o600)
  expect(Object.keys(JSON.parse(readFileSync(agent.sessionFile, 'utf8')))).toEqual([
    'url',
    'token',
    'pubkey',
    'keyFile',
  ])

  const channel = await agent.json('channels', 'create', '--payload', '{"name":"release notes"}')
  const notes = '-v2 is out 🎉\n- faster'
  await agent.json('channels', 'post', channel.id, '--content', notes)
  const { messages } = await helper.act('channels.messages', { id: channel.id })
  expect(messages).toMatchObject([{ kind: 9, authorPubkey: pubkey, content: notes }])

  const role = await agent.json('roles', 'create', '--name', 'testers', '--color', '#336699', '--priority', '3')
  await agent.json('roles', 'assign', role.id, helper.npub)
  expect((await helper.act('auth.me')).roleIds).toEqual([role.id])
  await agent.json('roles', 'unassign', role.id, '--pubkey', helper.npub)
  expect((await helper.act('auth.me')).roleIds).toEqual([])

  expect(await agent.json('members', 'ban', spammer.npub, '--dry-run')).toMatchObject({ dryRun: true })
  expect((await spammer.act('auth.me')).banned).toBe(false)
  await agent.json('members', 'ban', spammer.npub, '--reason', 'spam')
  expect((await spammer.act('auth.me')).banned).toBe(true)

  const refused = await agent.run(['members', 'role', npub, '--role', 'owner'])
  expectFailure(refused, 4, /needs the rank owner, and this key has admin.*stop and ask your operator/)

  const { actions } = await agent.json('audit', 'list', '--actor', npub)
  expect(actions.toReversed()).toMatchObject([
    { action: 'channels.create', target: channel.id },
    { action: 'roles.create', target: role.id },
    { action: 'roles.assign', targetPubkey: helper.pubkey },
    { action: 'roles.unassign', targetPubkey: helper.pubkey },
    { action: 'members.ban', targetPubkey: spammer.pubkey, reason: 'spam' },
  ])
  expect((await agent.json('security', 'list')).alerts).toMatchObject([{ type: 'self_admin_attempt', actor: pubkey }])

  const session = readFileSync(agent.sessionFile)
  await agent.json('logout')
  expectFailure(await agent.run(['whoami']), 3, 'not signed in')
  agent.save('guildhall/session.json', session)
  expectFailure(await agent.run(['members', 'list']), 3, /session has ended.*guildhall login/)
})
