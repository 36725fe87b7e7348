import type { FileHandle } from 'node:fs/promises'
import { LONGEST_LINE } from '../../features/backup/records.ts'
import { checkBackup, restoreBackup } from '../../features/backup/restore.ts'
import { readInstanceOptions, type DataFlags } from '../data-options.ts'
import { CommandError, describeError, UsageError } from '../failure.ts'
import { decodeText } from '../input/decode.ts'
import { openFile } from '../input/open.ts'
import { lineSplitter } from '../input/splitter.ts'
import { printResult } from '../terminal.ts'
import { readPassphrase, type PassphraseFlags } from './passphrase.ts'
import { describeTotals } from './totals.ts'

export interface RestoreFlags extends DataFlags, PassphraseFlags {
  check?: boolean
}

const CHUNK_BYTES = 256 * 1024

export async function restore(path: string, flags: RestoreFlags): Promise<void> {
  const target = { ...readInstanceOptions(flags, 'warn'), env: process.env }
  if (target.databaseUrl && !target.secret && !flags.check) {
    throw new UsageError('--database-url needs GUILDHALL_SECRET, under which the keys will be stored')
  }
  const file = path === '-' ? undefined : await openFile(path)
  try {
    if (!file || !(await file.stat()).isFile()) {
      throw new UsageError('a backup is checked before it is restored, so it must be a file and not a pipe')
    }
    const backup = await checkBackup(
      () => linesOf(file, path),
      () => readPassphrase(flags, 'existing'),
    )
    const contents = `${describeTotals(backup.totals)}, as of ${new Date(backup.header.created_at * 1000).toISOString()}`
    if (!flags.check) await restoreBackup(backup, target)
    printResult([flags.check ? `The backup is whole: ${contents}.` : `Restored ${contents}.`])
  } finally {
    await file?.close()
  }
}

async function* linesOf(file: FileHandle, path: string): AsyncGenerator<string> {
  const splitter = lineSplitter(LONGEST_LINE)
  try {
    for await (const text of decodeText(bytesOf(file))) for (const piece of splitter.push(text)) yield piece.text
  } catch (error) {
    const isGzipFault = (error as NodeJS.ErrnoException).code?.startsWith('Z_')
    throw new CommandError(`${isGzipFault ? 'the backup is damaged' : `cannot read ${path}`}: ${describeError(error)}`)
  }
  for (const piece of splitter.end()) yield piece.text
}

/** By position, so that every pass reads the same open file, even if a newer backup takes its name. */
async function* bytesOf(file: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.allocUnsafe(CHUNK_BYTES), position })
    if (bytesRead === 0) return
    position += bytesRead
    yield buffer.subarray(0, bytesRead)
  }
}
