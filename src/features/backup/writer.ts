import { createHash } from 'node:crypto'
import { unixNow } from '../../nostr/time.ts'
import { FORMAT_VERSION } from '../../storage/migrations/migrate.ts'
import type { Lock } from './lock.ts'
import {
  addToTotals,
  LAYOUT_VERSION,
  noTotals,
  sealedText,
  type BackupRecord,
  type Header,
  type Totals,
} from './records.ts'

const CHUNK_CHARACTERS = 256 * 1024

/** Turns records into lines. It waits for `send`, so a slow disk holds the reading back. */
export class BackupWriter {
  readonly totals: Totals = noTotals()
  private readonly digest = createHash('sha256')
  private unsent = ''

  constructor(
    readonly lock: Lock,
    private readonly send: (text: string) => Promise<void>,
  ) {}

  begin(store: Header['store']): void {
    const versions = { guildhall_backup: LAYOUT_VERSION, storage_format: FORMAT_VERSION }
    this.append({ ...versions, created_at: unixNow(), key: this.lock.wrappedKey, store })
  }

  async write(record: BackupRecord): Promise<void> {
    addToTotals(this.totals, record)
    this.append(record)
    if (this.unsent.length < CHUNK_CHARACTERS && record.type !== 'seal') return
    const { unsent } = this
    this.unsent = ''
    await this.send(unsent)
  }

  seal(closes: 'database' | 'backup'): Promise<void> {
    return this.write({ type: 'seal', closes, digest: this.lock.keyring.sealText(sealedText(closes, this.digest)) })
  }

  private append(value: Header | BackupRecord): void {
    const line = `${JSON.stringify(value)}\n`
    this.digest.update(line)
    this.unsent += line
  }
}
