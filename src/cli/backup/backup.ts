import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { createBackup } from '../../features/backup/create.ts'
import { createLock } from '../../features/backup/lock.ts'
import { BackupWriter } from '../../features/backup/writer.ts'
import { DATABASE_FILE } from '../../storage/sqlite/engine.ts'
import { readInstanceOptions, type DataFlags } from '../data-options.ts'
import { CommandError, UsageError } from '../failure.ts'
import { counted, printNotice, printResult, withProgress } from '../terminal.ts'
import { writeGzipped } from './output.ts'
import { readPassphrase, type PassphraseFlags } from './passphrase.ts'
import { describeTotals } from './totals.ts'

export interface BackupFlags extends DataFlags, PassphraseFlags {
  overwrite?: boolean
}

export async function backUp(file: string, flags: BackupFlags): Promise<void> {
  const source = { ...readInstanceOptions(flags, 'warn'), env: process.env }
  if (!source.databaseUrl && !existsSync(join(source.dataDir, DATABASE_FILE))) {
    throw new CommandError(`there is no Guildhall data in ${source.dataDir}; name the server's folder with --data`)
  }
  checkDestination(file, flags)
  const lock = createLock(await readPassphrase(flags, 'new'))

  const { totals, lost } = await writeGzipped(file, async send => {
    const writer = new BackupWriter(lock, send)
    const progress = (): string => `Backing up: ${describeTotals(writer.totals)}`
    return { lost: await withProgress(progress, () => createBackup(source, writer)), totals: writer.totals }
  })
  if (file === '-') printNotice(`Backed up ${describeTotals(totals)}.`)
  else printResult([`Backed up ${describeTotals(totals)} to ${file}.`])
  if (lost.length === 0) return
  throw new CommandError(
    `the backup lacks ${counted(lost.length, 'file')} that the store does not have, such as ${lost[0]}; ` +
      'give backup the same --data and s3_url as the server',
  )
}

function checkDestination(file: string, { overwrite }: BackupFlags): void {
  if (file === '-') {
    if (process.stdout.isTTY) throw new UsageError('a backup is not text: name a file, or redirect standard output')
    return
  }
  const existing = statSync(file, { throwIfNoEntry: false })
  if (existing?.isFile() === false) throw new UsageError(`${file} is not a file; name one, or - for standard output`)
  if (existing && !overwrite) throw new UsageError(`${file} exists; name another file, or add --overwrite`)
}
