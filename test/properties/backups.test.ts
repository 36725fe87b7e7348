import { Readable } from 'node:stream'
import fc from 'fast-check'
import { expect } from 'vitest'
import { createLock } from '../../src/features/backup/lock.ts'
import { readHeader, readRecords } from '../../src/features/backup/reader.ts'
import type { BackupRecord } from '../../src/features/backup/records.ts'
import { BackupWriter } from '../../src/features/backup/writer.ts'
import { Refusal } from '../../src/nostr/refusal.ts'
import { createKey } from '../support/keys.ts'
import { damaged, holds, unlessRefused } from './support.ts'

const lock = createLock('a passphrase')
const note = createKey().sign()

async function write(records: BackupRecord[]): Promise<string> {
  let text = ''
  const writer = new BackupWriter(lock, async chunk => void (text += chunk))
  writer.begin({ s3_url: '', s3_region: 'here' })
  for (const record of records) await writer.write(record)
  await writer.seal('database')
  await writer.seal('backup')
  return text
}

async function read(text: string): Promise<BackupRecord[]> {
  const lines = () => Readable.from(text.split('\n').filter(line => line.trim() !== ''))
  await readHeader(lines)
  const records: BackupRecord[] = []
  for await (const record of readRecords(lines, lock)) if (record.type !== 'seal') records.push(record)
  return records
}

const recordsWith = (text: string, number: number): BackupRecord[] => [
  { type: 'row', table: 'audit', row: { id: number, created_at: number + 0.5, reason: text, target: null } },
  { type: 'event', communityId: 1, audience: text, targets: [text], event: { ...note, content: text } },
  { type: 'tombstone', communityId: 1, subject: text, cause: 'deleted', pubkey: note.pubkey, until: number },
]

const anyText = fc.string({
  unit: fc.oneof(
    fc.constantFrom('\n', '\r', '\0', '\u2028', '\ud800', '"', '\\'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  ),
})

holds('any text and number come back from a backup', fc.tuple(anyText, fc.maxSafeInteger()), async ([text, number]) => {
  expect(await read(await write(recordsWith(text, number)))).toEqual(recordsWith(text, number))
})

const records = recordsWith('tea', 7)
const whole = await write(records)
const lines = whole.split('\n')
const someLines = fc.oneof(fc.subarray(lines), fc.shuffledSubarray(lines)).map(kept => kept.join('\n'))

holds(
  'a damaged backup is refused, or gives exactly what was written',
  fc.oneof(damaged(fc.constant(whole)), someLines),
  async text => {
    expect((await unlessRefused(Refusal, () => read(text))) ?? records).toEqual(records)
  },
)
