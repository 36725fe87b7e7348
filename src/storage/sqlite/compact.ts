import type { Connection } from './connection.ts'

const PAGES_PER_STEP = 500
const READERS_WAIT_MS = 250

/** One short step of giving free space back, outside any transaction. True once none is left. */
export function compactSome({ database }: Connection): boolean {
  const pragma = (name: string): number => database.pragma(name, { simple: true }) as number
  const changes = (): number => database.prepare('select total_changes()').pluck().get() as number

  // The search index drops deleted words only as it merges. A merge that found work counts two changes or more.
  const before = changes()
  database.exec(`insert into event_words (event_words, rank) values ('merge', ${PAGES_PER_STEP})`)
  if (changes() - before >= 2) return false

  const freePages = pragma('freelist_count')
  database.exec(`pragma incremental_vacuum(${PAGES_PER_STEP})`)
  if (pragma('freelist_count') < freePages) return false

  // The file shrinks at a checkpoint. That must not wait out a long reader, such as a backup: a later one will do.
  const usualWait = pragma('busy_timeout')
  database.pragma(`busy_timeout = ${READERS_WAIT_MS}`)
  try {
    database.pragma('wal_checkpoint(truncate)')
  } finally {
    database.pragma(`busy_timeout = ${usualWait}`)
  }
  return true
}
