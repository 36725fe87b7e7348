import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { onTestFinished, vi } from 'vitest'
import { tempDir } from './process.ts'

export const S3_KEYS = { GUILDHALL_S3_ACCESS_KEY_ID: 'S3RVER', GUILDHALL_S3_SECRET_ACCESS_KEY: 'S3RVER' }

/** s3rver on a free loopback port, until the test ends. Gives its origin. */
export async function startS3(...buckets: string[]): Promise<string> {
  const program = createRequire(import.meta.url).resolve('s3rver/bin/s3rver.js')
  const place = ['--directory', tempDir(), '--address', '127.0.0.1', '--port', '0']
  const args = [...place, ...buckets.flatMap(name => ['--configure-bucket', name])]
  const s3 = spawn(process.execPath, [program, ...args], { stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(async () => {
    if (s3.kill()) await once(s3, 'exit')
  })
  let output = ''
  s3.stdout.on('data', chunk => (output += chunk))
  await vi.waitUntil(() => /listening on \S+\s/.test(output), { timeout: 30_000 })
  return `http://${/listening on (\S+)/.exec(output)![1]}`
}
