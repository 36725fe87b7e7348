import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { runCli, tempDir, type Finished, type RunOptions } from '../support/process.ts'

/** Someone at a shell, with a configuration folder that lasts from one command to the next. */
export function createOperator(url: string, env: Record<string, string> = {}) {
  const home = tempDir()
  const run = (args: string[], options: RunOptions = {}): Promise<Finished> =>
    runCli(args, { ...options, env: { XDG_CONFIG_HOME: home, GUILDHALL_URL: url, ...env, ...options.env } })
  return {
    home,
    sessionFile: join(home, 'guildhall', 'session.json'),
    run,
    /** The result of a command that must succeed. */
    async json(...args: string[]): Promise<any> {
      const { code, stdout, stderr } = await run(args)
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' })
      return JSON.parse(stdout)
    },
    save(name: string, content: string | Uint8Array): string {
      writeFileSync(join(home, name), content)
      return join(home, name)
    },
  }
}

/** One line on standard error, nothing on standard output, and this exit code. */
export function expectFailure({ code, stdout, stderr }: Finished, exitCode: number, cause: string | RegExp): void {
  expect(stderr).toMatch(/^error: [^\n]+\n$/)
  expect(stderr).toMatch(cause)
  expect({ code, stdout }).toEqual({ code: exitCode, stdout: '' })
}
