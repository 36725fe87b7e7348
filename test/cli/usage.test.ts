import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { nsecEncode } from 'nostr-tools/nip19'
import { expect, test } from 'vitest'
import { runCli, tempDir } from '../support/process.ts'
import { author } from './fixtures.ts'

const nsec = nsecEncode(author.secret)

test('--help lists the commands and --version gives that of the package', async () => {
  const help = await runCli(['--help'])
  expect(help.code).toBe(0)
  for (const command of ['serve', 'import', 'export', 'sync', 'owner']) expect(help.stdout).toContain(command)
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
  expect(await runCli(['serve', '-v'])).toMatchObject({ code: 0, stdout: `${version}\n` })
})

test.each<[string, string, Record<string, string>?]>([
  ['serve --colour', '--colour'],
  ['serve --port 70000', '--port'],
  ['serve', 'PORT', { PORT: 'http' }],
  ['serve --host 127.0.0.1:80', '--host'],
  ['serve --admin-pubkey abc', '--admin-pubkey'],
  ['serve --relay-privkey 00', '--relay-privkey'],
  ['serve', 'GUILDHALL_RELAY_KEY_FILE', { GUILDHALL_RELAY_KEY_FILE: 'missing.key' }],
  ['serve --public-url localhost:8888', '--public-url'],
  ['serve --database-url mysql://127.0.0.1/db', '--database-url'],
  ['serve --set max_limit=many', 'max_limit'],
  ['serve --set colour=red', 'colour'],
  ['serve', 'GUILDHALL_READ_ACCESS', { GUILDHALL_READ_ACCESS: 'friends' }],
  ['serve', 'GUILDHALL_LOG_LEVEL', { GUILDHALL_LOG_LEVEL: 'loud' }],
  ['sync relay', 'ws://'],
  ['sync ws://127.0.0.1 --direction sideways', '--direction'],
  ['sync ws://127.0.0.1 --filter {"kinds":1}', '--filter'],
  ['owner add nobody', 'public key'],
])('%s exits 2, names %s and makes no data folder', async (command, named, env) => {
  const data = join(tempDir(), 'data')
  const { code, stderr } = await runCli([...command.split(' '), '--data', data], { env })
  expect(code).toBe(2)
  expect(stderr).toContain(named)
  expect(stderr).not.toMatch(/^\s+at /m)
  expect(existsSync(data)).toBe(false)
})

test.each([
  ['a secret key given as a public one', ['--admin-pubkey', nsec], nsec],
  ['a mistyped relay key', ['--relay-privkey', `${'ab'.repeat(32)}c`], 'abababab'],
  ['the password behind a mistyped flag', ['--databse-url=postgres://me:hunter2@127.0.0.1/db'], 'hunter2'],
  ['a control character', ['--port', '\x1b[2J'], '\x1b'],
])('a complaint does not repeat %s', async (_name, args, unwanted) => {
  const { code, stdout, stderr } = await runCli(['serve', ...args])
  expect(code).toBe(2)
  expect(stdout + stderr).not.toContain(unwanted)
})
