import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { createClient } from '../../src/nostr/api/client.ts'
import { parseSecretKey } from '../../src/nostr/keys.ts'
import { createKey } from '../support/keys.ts'
import { tempDir } from '../support/process.ts'

test('the demo starts filled, with an open category and two locked ones, and leaves nothing behind', async () => {
  const TMPDIR = tempDir()
  const demo = spawn(process.execPath, ['--import', 'tsx', 'scripts/demo/main.ts', '--port', '0'], {
    env: { ...process.env, TMPDIR },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void demo.kill())
  let output = ''
  demo.stdout.on('data', chunk => (output += String(chunk)))
  await expect.poll(() => output, { timeout: 100_000 }).toContain('nsec1')

  const [, url = '', code = ''] = /(http\S+)\/invite\/(\S+)/.exec(output) ?? []
  const newcomer = createClient({ url, signer: createKey() })
  await newcomer.call('invites.redeem', { code })
  expect((await newcomer.call('channels.list')).categories.map(({ locked }) => locked)).toEqual([false, true, true])
  const owner = createClient({ url, signer: createKey(parseSecretKey(/nsec1\w+/.exec(output)?.[0] ?? '')) })
  expect((await owner.call('auth.me')).role).toBe('owner')

  const demoFolders = () => readdirSync(TMPDIR).filter(name => name.startsWith('guildhall-demo'))
  expect(demoFolders()).toHaveLength(1)
  demo.kill('SIGINT')
  await once(demo, 'exit')
  expect(demoFolders()).toEqual([])
})
