import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

/** `npm test` builds it. Before a bare `vitest`, run `node scripts/setup.js`. */
export const BINARY = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

export interface RunOptions {
  env?: Record<string, string>
  input?: string | Uint8Array
}

export interface Finished {
  code: number | null
  stdout: string
  stderr: string
}

export interface Running {
  child: ChildProcessWithoutNullStreams
  /** What it has printed so far. */
  output: { stdout: string; stderr: string }
  finished: Promise<Finished>
}

export interface ServerProcess extends Running {
  port: number
  httpUrl: string
  wsUrl: string
  stop(signal?: NodeJS.Signals): Promise<Finished>
}

/** A folder that is removed when the test ends. */
export function tempDir(): string {
  const folder = mkdtempSync(join(tmpdir(), 'guildhall-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Starts the built binary in a home of its own, with none of the developer's variables. It ends with the test. */
export function spawnCli(args: string[], { env, input }: RunOptions = {}): Running {
  const home = tempDir()
  const child = spawn(process.execPath, [BINARY, ...args], {
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home, ...env },
  })
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', text => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', text => (output.stderr += text))
  // A command that fails early does not read its input.
  child.stdin.on('error', () => undefined).end(input)
  const finished = new Promise<Finished>(resolve => child.on('close', code => resolve({ code, ...output })))
  onTestFinished(async () => {
    child.kill('SIGKILL')
    await finished
  })
  return { child, output, finished }
}

export function runCli(args: string[], options?: RunOptions): Promise<Finished> {
  return spawnCli(args, options).finished
}

/** Runs `serve` until its banner is out. Without a port in `args`, it takes any free one. */
export function serveProcess(args: string[], options?: RunOptions): Promise<ServerProcess> {
  const namesPort = args.includes('--port') || args.includes('-p') || options?.env?.PORT !== undefined
  return whenServing(spawnCli(['serve', ...args, ...(namesPort ? [] : ['--port', '0'])], options))
}

export async function whenServing(running: Running): Promise<ServerProcess> {
  const { child, output, finished } = running
  await new Promise<void>((resolve, reject) => {
    child.stdout.on('data', () => output.stdout.includes('Next:') && resolve())
    void finished.then(({ code, stderr }) => reject(new Error(`serve exited with ${code}: ${stderr}`)))
  })
  const { host, port } = new URL(/Address +(\S+)/.exec(output.stdout)?.[1] ?? '')
  return {
    ...running,
    port: Number(port),
    httpUrl: `http://${host}`,
    wsUrl: `ws://${host}`,
    stop(signal = 'SIGTERM') {
      child.kill(signal)
      return finished
    },
  }
}
