import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Logger } from '../../runtime/logger.ts'
import type { Engine, WriteSession } from '../engine.ts'
import type { Listeners } from '../listeners.ts'
import type { NewEntry } from '../types.ts'
import { createChangeLog } from './change-log.ts'
import type { ReaderApi } from './reader-thread.ts'
import { createReaders } from './readers.ts'
import { SQLITE_SCHEMA } from './schema.ts'
import { Thread } from './thread.ts'
import type { PackedEntry, WriterApi } from './writer-thread.ts'

export const DATABASE_FILE = 'guildhall.db'

export function createSqliteEngine(dataDir: string, listeners: Listeners, logger: Logger): Engine {
  const file = join(dataDir, DATABASE_FILE)
  createPrivateFile(dataDir, file)
  const writer = new Thread<WriterApi>('writer-thread', file)
  const readers = createReaders(file)
  const changeLog = createChangeLog(readers.run, listeners, logger)

  const session: WriteSession = {
    run: (sql, parameters) => writer.call('run', sql, parameters),
    save: entries => writer.call('save', entries.map(pack)),
    remove: (communityId, ids) => writer.call('remove', communityId, ids),
    discard: (communityId, ids) => writer.call('discard', communityId, ids),
    putBack: (entries, tombstones) => writer.call('putBack', entries.map(pack), tombstones),
    clear: communityId => writer.call('clear', communityId),
    purgeBatch: (communityId, now) => writer.call('purgeBatch', communityId, now),
    async commit(changes) {
      if (changes.length > 0) await changeLog.append(session.run, changes)
      await writer.call('commit')
    },
    rollback: () => writer.call('rollback').catch((err: unknown) => logger.error({ err }, 'a rollback failed')),
  }

  return {
    name: 'sqlite',
    schema: SQLITE_SCHEMA,
    reader: readers.events,
    read: readers.run,
    begin: () => writer.call('begin').then(() => session),
    commitEvents: entries => writer.call('commitEvents', entries.map(pack)),
    async inSnapshot(work) {
      const reader = new Thread<ReaderApi>('reader-thread', file)
      try {
        await reader.call('run', 'begin', [])
        return await work((sql, parameters) => reader.call('run', sql, parameters))
      } finally {
        await reader.close()
      }
    },
    async compact(inTurn) {
      for (let isDone = false; !isDone;) isDone = await inTurn(() => writer.call('compactSome'))
    },
    async follow() {
      await Promise.all([writer.call('resumeFiling'), changeLog.follow()])
    },
    unheardChanges: run => changeLog.unheard(run),
    isHealthy: () =>
      readers.run('select version from storage_format', []).then(
        () => true,
        () => false,
      ),
    async close() {
      await changeLog.stop()
      await readers.close()
      // The last connection to close folds the log into the database file.
      await writer.close()
    },
  }
}

/** SQLite gives its log the mode of the database file. */
function createPrivateFile(dataDir: string, file: string): void {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 })
  try {
    // Never opens a file that exists: closing it would drop the locks that this process holds on it.
    writeFileSync(file, '', { flag: 'wx', mode: 0o600 })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
}

function pack({ communityId, json, audience, targets }: NewEntry): PackedEntry {
  return [communityId, json, audience, targets]
}
