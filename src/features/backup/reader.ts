import { createHash } from 'node:crypto'
import type { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { FORMAT_VERSION } from '../../storage/migrations/migrate.ts'
import { damaged, type Lock } from './lock.ts'
import { BackupRecord, Header, LAYOUT_VERSION, sealedText, Versions } from './records.ts'

/** Reads a backup's lines from the first, each time that it is called. */
export type LineSource = () => AsyncIterable<string>

export async function readHeader(lines: LineSource): Promise<Header> {
  for await (const line of lines()) {
    const versions = parseLine(Versions, line)
    if (!versions) throw new Refusal('invalid', 'this is not a Guildhall backup; a file of events goes in by import')
    if (versions.guildhall_backup > LAYOUT_VERSION || versions.storage_format > FORMAT_VERSION) {
      throw new Refusal('invalid', 'the backup has a newer format than this Guildhall reads; upgrade Guildhall')
    }
    const header = parseLine(Header, line)
    if (!header) throw damaged('its header cannot be read')
    return header
  }
  throw new Refusal('invalid', 'the backup is empty')
}

/** A record can be trusted only once the seal after it has been given. */
export async function* readRecords(lines: LineSource, { keyring }: Lock): AsyncGenerator<BackupRecord> {
  const digest = createHash('sha256')
  let number = 0
  let isClosed = false
  for await (const line of lines()) {
    if (isClosed) throw damaged('it goes on after its end')
    if (++number > 1) {
      const record = parseLine(BackupRecord, line)
      if (!record) throw damaged(`line ${number} is garbled or cut short`)
      if (record.type === 'seal') {
        const isIntact = keyring.unsealText(record.digest) === sealedText(record.closes, digest)
        if (!isIntact) throw damaged(`its first ${number} lines do not match their checksum`)
        isClosed = record.closes === 'backup'
      }
      yield record
    }
    digest.update(`${line.trim()}\n`)
  }
  if (!isClosed) throw damaged(`it is cut short after line ${number}`)
}

function parseLine<Schema extends z.ZodType>(schema: Schema, line: string): z.output<Schema> | undefined {
  try {
    return schema.parse(JSON.parse(line))
  } catch {
    return undefined
  }
}
