import { readText } from '../admin/files.ts'
import { askSecret, canPrompt } from '../admin/prompt.ts'
import { UsageError } from '../failure.ts'
import { fromVariable } from '../given.ts'

export interface PassphraseFlags {
  passphraseFile?: string
}

const VARIABLE = 'GUILDHALL_BACKUP_PASSPHRASE'
const SHORTEST = 8

/** White space around it never counts, so a file, a variable and a prompt give the same passphrase. */
export async function readPassphrase({ passphraseFile }: PassphraseFlags, use: 'new' | 'existing'): Promise<string> {
  const given =
    passphraseFile === undefined
      ? fromVariable(VARIABLE)?.value
      : await readText({ source: '--passphrase-file', value: passphraseFile })
  if (given === undefined && !canPrompt())
    throw new UsageError(`a passphrase is needed: set ${VARIABLE}, or use --passphrase-file`)
  const passphrase = (given ?? (await askSecret('Passphrase: '))).trim()
  if (/[\r\n]/.test(passphrase)) throw new UsageError('the passphrase must be one line')
  if (use === 'existing') return passphrase
  if (passphrase.length < SHORTEST) throw new UsageError(`the passphrase needs at least ${SHORTEST} characters`)
  if (given === undefined && (await askSecret('Once more: ')).trim() !== passphrase) {
    throw new UsageError('the two passphrases differ')
  }
  return passphrase
}
