import { pipeline } from 'node:stream/promises'
import type { DataFlags } from './data-options.ts'
import { withCommunity } from './open-community.ts'
import { counted, printNotice, withProgress } from './terminal.ts'

export async function exportEvents(flags: DataFlags): Promise<void> {
  let count = 0

  async function* toLines(batches: AsyncIterable<string[]>): AsyncGenerator<string> {
    for await (const batch of batches) {
      count += batch.length
      yield batch.map(json => `${json}\n`).join('')
    }
  }

  try {
    await withCommunity(flags, 'existing', ({ instance, community }) =>
      withProgress(
        () => `Exporting: ${counted(count, 'event')}`,
        () => pipeline(toLines(instance.storage.events.scan(community.id)), process.stdout, { end: false }),
      ),
    )
    printNotice(`Exported ${counted(count, 'event')}.`)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error
  }
}
