import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pino } from 'pino'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { openBlobStore } from '../../src/storage/blobs/open.ts'
import { newBlobName } from '../../src/storage/blobs/store.ts'
import { startHall } from '../support/hall.ts'
import { ENGINES } from '../support/storage.ts'
import { copiesOf, diskOf, put, sha256, someText } from './support.ts'

const env = { GUILDHALL_S3_ACCESS_KEY_ID: 'S3RVER', GUILDHALL_S3_SECRET_ACCESS_KEY: 'S3RVER' }
const folder = mkdtempSync(join(tmpdir(), 'guildhall-s3-'))
let s3: ChildProcess
let origin: string

beforeAll(async () => {
  const program = createRequire(import.meta.url).resolve('s3rver/bin/s3rver.js')
  const args = ['--directory', folder, '--address', '127.0.0.1', '--port', '0', '--configure-bucket', 'files']
  s3 = spawn(process.execPath, [program, ...args], { stdio: ['ignore', 'pipe', 'inherit'] })
  let output = ''
  s3.stdout!.on('data', chunk => (output += chunk))
  await vi.waitUntil(() => /listening on \S+\s/.test(output), { timeout: 30_000 })
  origin = `http://${/listening on (\S+)/.exec(output)![1]}`
})
afterAll(async () => {
  if (s3.kill()) await once(s3, 'exit')
  rmSync(folder, { recursive: true, force: true })
})

function capturedLog() {
  const lines: string[] = []
  return { lines, logger: pino({ level: 'warn' }, { write: line => void lines.push(line) }) }
}

test('files go to the bucket, come back whole or in part, and leave it when deleted', async () => {
  const s3_url = `${origin}/files`
  const hall = await startHall({ env, set: { s3_url } })
  const bytes = Buffer.alloc(700_000, someText())
  const { sha256: x } = (await put(hall.owner, bytes)).body
  expect((await hall.owner.http('GET', `/${x}`)).body).toBe(bytes.toString())
  expect((await hall.owner.http('GET', `/${x}`, undefined, { range: 'bytes=8-9' })).body).toBe('of')
  expect(await copiesOf(await diskOf(hall), bytes)).toEqual([])

  const store = await openBlobStore({ dataDir: folder, settings: { s3_url, s3_region: 'us-east-1' }, env })
  const [blob] = await copiesOf(store, bytes)
  expect([blob!.size, sha256(await buffer((await store.read(blob!.name))!))]).toEqual([bytes.length, x])
  expect(await store.read(newBlobName(x))).toBeUndefined()
  await hall.owner.act('media.delete', { sha256: x })
  expect(await copiesOf(store, bytes)).toEqual([])
})

test('an upload that the store refuses is not recorded, and the log says why', async () => {
  const { lines, logger } = capturedLog()
  const { owner } = await startHall({ env, logger, set: { s3_url: `${origin}/missing` } })
  expect((await put(owner, someText())).status).toBe(503)
  expect((await owner.act('media.list')).files).toEqual([])
  expect(lines.join()).toContain('NoSuchBucket')
})

test('a bucket with no keys stops the start', async () => {
  await expect(startHall({ set: { s3_url: `${origin}/files` } })).rejects.toThrow('GUILDHALL_S3_ACCESS_KEY_ID')
})

test.each(ENGINES)('a local disk draws a warning with PostgreSQL alone: %s', async engine => {
  const { lines, logger } = capturedLog()
  await startHall({ engine, logger })
  expect(lines.join().includes('s3_url')).toBe(engine === 'postgres')
})
