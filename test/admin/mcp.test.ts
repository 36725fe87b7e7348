import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js'
import { expect, onTestFinished, test } from 'vitest'
import { ACTIONS } from '../../src/features/list.ts'
import { startHall } from '../support/hall.ts'
import { BINARY, tempDir } from '../support/process.ts'

async function connect(url: string, nsec: string) {
  const env = { HOME: tempDir(), GUILDHALL_URL: url, GUILDHALL_NSEC: nsec }
  const client = new Client({ name: 'test', version: '1' })
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [BINARY, 'mcp'], env }))
  onTestFinished(() => client.close())
  return {
    tools: async () => new Map((await client.listTools()).tools.map(tool => [tool.name, tool])),
    call: (name: string, input: Record<string, unknown>): Promise<any> => client.callTool({ name, arguments: input }),
  }
}

test("the SDK's client sees and calls what the key's rank allows", async () => {
  const hall = await startHall()
  const [agent, spammer] = [await hall.member('admin'), await hall.member()]
  const { tools, call } = await connect(hall.url, agent.nsec)

  const listed = await tools()
  expect(listed.has('members_role')).toBe(false)
  expect(listed.get('members_list')?.annotations).toMatchObject({ readOnlyHint: true })
  expect(listed.get('members_ban')).toMatchObject({
    annotations: { readOnlyHint: false, destructiveHint: true },
    inputSchema: { required: ['pubkey'], properties: { reason: { type: 'string' }, dryRun: { type: 'boolean' } } },
  })

  const { id } = (await call('channels_create', { name: 'news' })).structuredContent
  const post = await call('channels_post', { id, content: 'hello' })
  expect(JSON.parse(post.content[0].text)).toMatchObject({ authorPubkey: agent.pubkey, content: 'hello' })

  await call('members_ban', { pubkey: spammer.npub, dryRun: true })
  expect(await call('members_ban', { pubkey: spammer.npub, dryRun: 'true' })).toMatchObject({ isError: true })
  expect((await spammer.act('auth.me')).banned).toBe(false)
  await call('members_ban', { pubkey: spammer.npub })
  expect((await spammer.act('auth.me')).banned).toBe(true)

  expect(await call('members_role', { pubkey: agent.pubkey, role: 'owner' })).toMatchObject({
    isError: true,
    content: [{ text: expect.stringMatching(/needs the rank owner.*has admin.*ask your operator/) }],
  })
  await expect(call('members_explode', {})).rejects.toThrow('there is no tool')

  await hall.owner.act('members.role', { pubkey: agent.pubkey, role: 'member' })
  expect((await tools()).has('members_ban')).toBe(false)
})

test('an owner of the instance gets every action, under a name that models accept', async () => {
  const hall = await startHall()
  const names = [...(await (await connect(hall.url, hall.owner.nsec)).tools()).keys()]
  expect(names).toHaveLength(ACTIONS.length)
  expect(names.filter(name => !/^\w{1,48}$/.test(name))).toEqual([])
})
