import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import { BINARY, tempDir } from '../support/process.ts'
import { PASSPHRASE, SECRET } from './support.ts'

/** The `script` of util-linux gives a command a terminal. */
const hasTerminal = String(spawnSync('script', ['--version']).stdout).includes('util-linux')

/** Types each answer once its prompt shows. Gives all that the terminal showed. */
async function typeInto(command: string, cwd: string, dataDir: string, answers: string[]) {
  const env = { PATH: process.env.PATH, NODE: process.execPath, BINARY, GUILDHALL_SECRET: SECRET }
  const child = spawn('script', ['-qec', `"$NODE" "$BINARY" ${command}`, '/dev/null'], {
    cwd,
    env: { ...env, GUILDHALL_DATA: dataDir },
  })
  onTestFinished(() => void child.kill('SIGKILL'))
  const closed = once(child, 'close')
  let screen = ''
  child.stdout.setEncoding('utf8').on('data', text => (screen += text))
  for (const [at, answer] of answers.entries()) {
    await expect.poll(() => screen).toContain(['Passphrase: ', 'Once more: '][at])
    child.stdin.write(answer)
  }
  const [code] = await closed
  return { code, screen }
}

test.runIf(hasTerminal)('on a terminal the passphrase is asked for, twice when new, and never shown', async () => {
  const [hall, folder] = [await startHall(), tempDir()]
  const run = (command: string, ...answers: string[]) => typeInto(command, folder, hall.database.dataDir, answers)
  const shows = (text: string, code: number) => ({ code, screen: expect.stringContaining(text) })
  const typed = `${PASSPHRASE}\r`

  expect(await run('backup hall.gz', typed, 'a slip of the hand\r')).toMatchObject(shows('passphrases differ', 2))
  expect(await run('backup hall.gz', '\x03')).toMatchObject(shows('cancelled', 1))
  expect(readdirSync(folder)).toEqual([])

  const made = await run('backup hall.gz', typed, `x\x7f${typed}`)
  const checked = await run('restore hall.gz --check', typed)
  expect([made, checked]).toMatchObject([shows('Backed up 1 community', 0), shows('The backup is whole', 0)])
  expect(made.screen + checked.screen).not.toContain('battery')
})
