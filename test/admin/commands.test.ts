import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { openHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { BINARY } from '../support/process.ts'
import { createOperator, expectFailure } from './operator.ts'

let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

const asOwner = () => createOperator(hall.url, { GUILDHALL_NSEC: hall.owner.nsec })

test('help gives the rank and an example', async () => {
  const { stdout } = await asOwner().run(['members', 'ban', '--help'])
  expect(stdout).toContain('guildhall members ban [serverId] <pubkey>')
  expect(stdout).toMatch(/Needs: +the rank admin/)
  expect(stdout).toMatch(/Example: guildhall members ban npub1/)
})

test('a lone choice is an argument or a flag', async () => {
  const { pubkey } = await hall.member()
  const owner = asOwner()
  expect(await owner.json('members', 'role', pubkey, 'admin')).toEqual({ pubkey, role: 'admin' })
  expect(await owner.json('members', 'role', 'default', pubkey, '--role', 'mod')).toEqual({ pubkey, role: 'mod' })
  expect(await owner.json('server', 'join-mode', 'default', 'invite')).toMatchObject({ joinMode: 'invite-only' })
})

test.each<[string[], number, string]>([
  [['membrs', 'list'], 2, 'Did you mean members?'],
  [['members', 'lst'], 2, 'Did you mean list?'],
  [['roles', 'create', '--payload', '{name'], 2, '--payload is not valid JSON'],
  [['roles', 'create', '--payload', '[]'], 2, 'must be a JSON object'],
  [['roles', 'create', '--payload', '@none.json'], 2, 'no such file'],
  [['roles', 'create', '--payload', '{"name":"a","colour":"red"}'], 2, 'no field "colour"'],
  [['roles', 'create', '--name', 'a', '--priority', 'high'], 2, 'priority'],
  [['roles', 'create', '--name', 'a', '--name', 'b'], 2, '--name is given twice'],
  [['members', 'ban'], 2, 'needs pubkey'],
  [['roles', 'delete', 'a', 'b'], 2, 'too many arguments'],
  [['roles', 'delete', 'none'], 1, 'none'],
])('%j exits %i with one line', async (args, code, cause) => {
  expectFailure(await asOwner().run(args), code, cause)
})

test('a silent server, and then one that is gone, are told in one line', async () => {
  const silent = createServer(socket => socket.resume()).listen(0, '127.0.0.1')
  onTestFinished(() => void silent.close())
  await once(silent, 'listening')
  const args = ['server', 'card', '--url', `http://127.0.0.1:${(silent.address() as AddressInfo).port}`]
  expectFailure(await asOwner().run([...args, '--timeout', '1']), 1, 'no answer within 1 s')
  silent.close()
  expectFailure(await asOwner().run(args), 1, /cannot be reached.*ECONNREFUSED/)
})

test('a payload comes from a file or standard input, and flags beat it', async () => {
  const owner = asOwner()
  const file = owner.save('role.json', Buffer.from('\ufeff{"name":"café","priority":1}\r\n', 'utf16le'))
  const role = await owner.json('roles', 'create', '--payload', `@${file}`, '--priority', '2', '--color', 'null')
  expect(role).toMatchObject({ name: 'café', priority: 2, color: null })
  const { stdout } = await owner.run(['roles', 'edit', role.id, '--patch', '-'], { input: '{"priority":5}' })
  expect(JSON.parse(stdout)).toMatchObject({ name: 'café', priority: 5 })
})

test('a payload in a code page is refused, not guessed at', async () => {
  const owner = asOwner()
  const file = owner.save('role.json', Buffer.from('{"name":"thé"}', 'latin1'))
  expectFailure(await owner.run(['roles', 'create', '--payload', `@${file}`]), 2, 'save it as UTF-8')
})

test('a community is named first, and members go in and out as CSV', async () => {
  const owner = asOwner()
  const { slug } = await hall.owner.act('servers.create', { name: 'Annex' })
  const { npub, pubkey } = createKey()
  await owner.json('members', 'import', slug, owner.save('list.csv', `${npub}\n`))
  expect((await owner.run(['members', 'export', '--server', slug])).stdout).toMatch(/^\W?pubkey,/)
  expect(await hall.owner.act('members.list', { search: pubkey }, { serverId: slug })).toHaveLength(1)
  expect(await hall.owner.act('members.list', { search: pubkey })).toEqual([])
})

test("a field named url is not taken for the server's", async () => {
  const picture = `${hall.url}/wave.png`
  const owner = createOperator('', { GUILDHALL_NSEC: hall.owner.nsec })
  const emoji = await owner.json('--url', hall.url, 'emojis', 'add', '--name', 'wave', '--url', picture)
  expect(emoji).toMatchObject({ name: 'wave', url: picture })
})

test('a post in a forum is a thread', async () => {
  const owner = asOwner()
  const { id } = await owner.json('channels', 'create', '--name', 'ideas', '--type', 'forum', '--join')
  const post = await owner.json('channels', 'post', id, '--title', 'Tea', '--file', owner.save('a.md', 'More tea'))
  expect(post).toMatchObject({ kind: 11, content: 'More tea', tags: expect.arrayContaining([['title', 'Tea']]) })
})

test('a posted file has LF line ends, however it was saved', async () => {
  const owner = asOwner()
  const { id } = await owner.json('channels', 'create', '--name', 'notes', '--join')
  const post = await owner.json('channels', 'post', id, '--file', owner.save('notes.md', 'One\r\nTwo\rThree'))
  expect(post).toMatchObject({ content: 'One\nTwo\nThree' })
})

test('exec calls any route, and token signs for another client', async () => {
  const owner = asOwner()
  expect(await owner.json('exec', 'post', '/api/admin/roles', '--body', '{"name":"a"}')).toMatchObject({ name: 'a' })
  const [url, body] = [`${hall.url}/api/admin/roles`, '{ "name": "b" }\n']
  const { stdout } = await owner.run(['token', 'POST', url, '--body', `@${owner.save('body.json', body)}`])
  expect((await fetch(url, { method: 'POST', body, headers: { authorization: stdout.trim() } })).status).toBe(201)
})

test('bash completes verbs and flags', async () => {
  const { stdout: script } = await asOwner().run(['completion', 'bash'])
  const complete = (words: string[]) =>
    `COMP_WORDS=(guildhall ${words.join(' ')}); COMP_CWORD=${words.length}; _guildhall; echo "\${COMPREPLY[*]}"`
  const lines = [
    `guildhall() { "${process.execPath}" "${BINARY}" "$@"; }`,
    script,
    complete(['members', 'unb']),
    complete(['members', 'ban', '--rea']),
  ]
  expect(execFileSync('bash', ['-c', lines.join('\n')], { encoding: 'utf8' })).toBe('unban\n--reason\n')
})

test('a call loads no server code', async () => {
  const owner = asOwner()
  const log = owner.save('loaded.txt', '')
  const hooks = `import { appendFileSync } from 'node:fs'
    export const load = (url, context, next) => (appendFileSync(${JSON.stringify(log)}, url + '\\n'), next(url, context))`
  owner.save('hooks.mjs', hooks)
  const spy = owner.save('spy.mjs', `(await import('node:module')).register('./hooks.mjs', import.meta.url)`)
  expect((await owner.run(['members', 'list'], { env: { NODE_OPTIONS: `--import ${spy}` } })).code).toBe(0)
  // A bundled file's map names the sources in it.
  const sourcesOf = (url: string) =>
    url.includes('/dist/cli/') && existsSync(new URL(`${url}.map`))
      ? JSON.parse(readFileSync(new URL(`${url}.map`), 'utf8')).sources
      : url
  const loaded = readFileSync(log, 'utf8').split('\n').flatMap(sourcesOf).join('\n')
  expect(loaded).toContain('/src/nostr/api/client.ts')
  expect(loaded).not.toMatch(/\/src\/(server\.ts|doors|features|community|relay|storage)/)
  expect(loaded).not.toMatch(/node_modules\/(zod|hono|kysely|better-sqlite3|pino|@modelcontextprotocol)\//)
})
