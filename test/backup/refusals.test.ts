import { execFile } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { gunzipSync, gzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { openHall, type Hall } from '../support/hall.ts'
import { BINARY, runCli, tempDir } from '../support/process.ts'
import { fillSample, SAMPLE_OWNER, type Sample } from './sample.ts'
import { contentsOf, PASSPHRASE, runOn, SECRET } from './support.ts'

let hall: Hall
let sample: Sample
let backup: Buffer

beforeAll(async () => {
  hall = await openHall({ adminPubkeys: [SAMPLE_OWNER.pubkey] })
  sample = await fillSample(hall.url, hall.relayPubkey)
  // Not in a blocking call: the server shares this thread, and may hold the write lock.
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [BINARY, 'backup', '-', '--data', hall.database.dataDir],
    {
      env: { GUILDHALL_SECRET: SECRET, GUILDHALL_BACKUP_PASSPHRASE: PASSPHRASE },
      encoding: 'buffer',
    },
  )
  backup = stdout
})
afterAll(() => hall.close())

function fileOf(content: Buffer | string): string {
  const path = join(tempDir(), 'given')
  writeFileSync(path, content)
  return path
}

const edited = (edit: (text: string) => string) => gzipSync(edit(gunzipSync(backup).toString()))
const failure = (message: string, code = 1) => ({ code, stderr: expect.stringContaining(message) })

test.each<[string, () => Buffer | string, string]>([
  ['cut short', () => backup.subarray(0, -100), 'damaged'],
  ['with a changed byte', () => Buffer.from(backup.map((byte, at) => (at === 2000 ? byte ^ 1 : byte))), 'damaged'],
  ['with a raised rank', () => edited(text => text.replace('"rank":"member"', '"rank":"owner"')), 'checksum'],
  ['without its files', () => edited(text => text.replace(/\{"type":"file".*/s, '')), 'cut short'],
  ['of a newer format', () => edited(text => text.replace('_format":', '_format":9')), 'upgrade Guildhall'],
  ['that is an export', () => JSON.stringify(sample.events.note), 'goes in by import'],
  ['that is empty', () => '', 'empty'],
])('a backup %s is refused before the target is made', async (_, content, message) => {
  const dataDir = join(tempDir(), 'new')
  expect(await runOn({ dataDir }, ['restore', fileOf(content())])).toMatchObject(failure(message))
  expect(existsSync(dataDir)).toBe(false)
})

test('a wrong passphrase is refused before the target is made', async () => {
  const dataDir = join(tempDir(), 'new')
  const result = await runOn({ dataDir }, ['restore', fileOf(backup)], { GUILDHALL_BACKUP_PASSPHRASE: 'another' })
  expect(result).toMatchObject(failure('the passphrase does not open this backup'))
  expect(existsSync(dataDir)).toBe(false)
})

test('a target that holds a community is left as it is', async () => {
  const { members, communities } = await contentsOf(hall.database, SECRET)
  expect(await runOn(hall.database, ['restore', fileOf(backup)])).toMatchObject(failure('already holds a community'))
  expect(await contentsOf(hall.database, SECRET)).toMatchObject({ members, communities })
})

test('--check reads an unpacked backup, with a passphrase file that Windows saved', async () => {
  const unpacked = fileOf(gunzipSync(backup).toString().replaceAll('\n', '\r\n'))
  const passphrase = fileOf(Buffer.from(`\ufeff${PASSPHRASE}\r\n`, 'utf16le'))
  const dataDir = join(tempDir(), 'new')
  const result = await runCli(['restore', unpacked, '--check', '--passphrase-file', passphrase, '--data', dataDir])
  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('The backup is whole: 2 communities') })
  expect(existsSync(dataDir)).toBe(false)
})

test('backup needs a passphrase, replaces no file unasked, and leaves none when it fails', async () => {
  const folder = tempDir()
  const backUp = (env: Record<string, string>) => runOn(hall.database, ['backup', join(folder, 'backup.gz')], env)
  expect(await backUp({ GUILDHALL_BACKUP_PASSPHRASE: '' })).toMatchObject(failure('a passphrase is needed', 2))
  expect(await backUp({ GUILDHALL_SECRET: 'another' })).toMatchObject(failure('does not open the stored keys'))
  expect(readdirSync(folder)).toEqual([])

  const earlier = fileOf('earlier')
  expect(await runOn(hall.database, ['backup', earlier])).toMatchObject(failure('--overwrite', 2))
  expect(readFileSync(earlier, 'utf8')).toBe('earlier')
})

test('files that the store has lost are named, and the rest is still backed up', async () => {
  const blobs = join(hall.database.dataDir, 'blobs')
  renameSync(blobs, `${blobs}-away`)
  onTestFinished(() => renameSync(`${blobs}-away`, blobs))
  const file = fileOf('earlier')
  expect(await runOn(hall.database, ['backup', file, '--overwrite'])).toMatchObject(failure(sample.fileHash))
  expect((await runOn(hall.database, ['restore', file, '--check'])).stdout).toContain('0 files')
})
