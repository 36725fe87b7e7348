import { randomUUID } from 'node:crypto'
import type { Logger } from '../../runtime/logger.ts'
import type { RunSql } from '../engine.ts'
import type { Listeners } from '../listeners.ts'
import type { StateChange, StateChanges } from '../types.ts'

const POLL_MS = 200
const KEPT_ROWS = 1000

interface ChangeRow {
  id: number
  origin: string
  changes: string
}

/** How a command run beside the server, such as `owner add`, reaches it. */
export interface ChangeLog {
  append(write: RunSql, changes: readonly StateChange[]): Promise<void>
  unheard(run: RunSql): Promise<StateChanges>
  follow(): Promise<void>
  stop(): Promise<void>
}

export function createChangeLog(read: RunSql, listeners: Listeners, logger: Logger): ChangeLog {
  const origin = randomUUID()
  let lastId = 0
  let timer: NodeJS.Timeout | undefined
  let polling: Promise<void> | undefined

  async function readAfter(run: RunSql, id: number): Promise<{ changes: StateChanges; headId: number }> {
    const rows = (await run('select * from changes where id > ? order by id', [id])).rows as ChangeRow[]
    const headId = rows.at(-1)?.id ?? id
    const wereSomeTrimmed = headId - id > rows.length
    const changes = rows.flatMap(row => (row.origin === origin ? [] : (JSON.parse(row.changes) as StateChange[])))
    return { changes: wereSomeTrimmed ? 'all' : changes, headId }
  }

  async function poll(): Promise<void> {
    const { changes, headId } = await readAfter(read, lastId)
    if (changes === 'all' || changes.length > 0) await listeners.emitChanges(changes)
    lastId = headId
  }

  return {
    async append(write, changes) {
      await write('insert into changes (origin, changes) values (?, ?)', [origin, JSON.stringify(changes)])
      await write('delete from changes where id <= last_insert_rowid() - ?', [KEPT_ROWS])
    },
    unheard: async run => (await readAfter(run, lastId)).changes,
    async follow() {
      const { rows } = await read('select id from changes order by id desc limit 1', [])
      lastId = (rows as ChangeRow[])[0]?.id ?? 0
      timer = setInterval(() => {
        polling ??= poll()
          .catch((err: unknown) => logger.warn({ err }, "could not load another process's changes; will try again"))
          .finally(() => (polling = undefined))
      }, POLL_MS).unref()
    },
    async stop() {
      clearInterval(timer)
      await polling
    },
  }
}
