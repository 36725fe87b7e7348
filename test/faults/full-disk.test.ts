import { randomBytes } from 'node:crypto'
import { expect, test, vi } from 'vitest'
import { createKey } from '../support/keys.ts'
import type { Person } from '../support/person.ts'
import { runSql } from '../support/postgres.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'
import { expectKept, serveUnder, type Promised } from './support.ts'

const MOST_TRIES = 300

/** Writes until an event and a change have both been refused, or `tries` times. Gives the refusals. */
async function write(owner: Person, promised: Promised, tries: number): Promise<{ event?: string; change?: number }> {
  const socket = await owner.connect()
  const refused: { event?: string; change?: number } = {}
  for (let left = tries; left > 0 && !(refused.event && refused.change); left--) {
    const event = owner.sign({ content: randomBytes(10_000).toString('hex') })
    const { ok, reason } = await socket.publish(event)
    if (ok) promised.eventIds.push(event.id)
    else refused.event = reason

    const { pubkey } = createKey()
    const { status } = await owner.attempt('members.add', { pubkey })
    if (status < 300) promised.members.push(pubkey)
    else refused.change = status
  }
  socket.close()
  return refused
}

const TRUTHFUL = { event: expect.stringMatching(/^error: /), change: 503 }

test.runIf(ENGINES.includes('sqlite'))(
  'SQLite at a limit on file size refuses writes, serves reads and loses nothing',
  async () => {
    const database = await freshDatabase('sqlite')
    const promised: Promised = { eventIds: [], members: [] }
    const full = await serveUnder(database, { fileBlocks: 6000 })
    expect(await write(full.owner, promised, MOST_TRIES)).toEqual(TRUTHFUL)
    expect(promised.eventIds.length).toBeGreaterThan(0)
    await expectKept(full.owner, promised)
    await full.stop('SIGKILL')

    const { owner } = await serveUnder(database)
    expect(await write(owner, promised, 1)).toEqual({})
    await expectKept(owner, promised)
  },
)

test.runIf(ENGINES.includes('postgres'))(
  'PostgreSQL that reports a full disk at commit loses nothing, and recovers with no restart',
  async () => {
    const database = await freshDatabase('postgres')
    const promised: Promised = { eventIds: [], members: [] }
    const { owner } = await serveUnder(database)
    expect(await write(owner, promised, 3)).toEqual({})

    const atCommit = (table: string) =>
      `create constraint trigger disk_full after insert on ${table} initially deferred for each row execute function fail();`
    await runSql(
      database.databaseUrl!,
      `create function fail() returns trigger language plpgsql as 'begin raise disk_full; end';
    ${atCommit('events')} ${atCommit('audit')}`,
    )
    expect(await write(owner, promised, 1)).toEqual(TRUTHFUL)
    // After a commit that failed, a node refuses reads until it has found out what became of it.
    await vi.waitFor(() => expectKept(owner, promised), 30_000)

    await runSql(database.databaseUrl!, 'drop function fail cascade')
    await expect.poll(() => write(owner, promised, 1)).toEqual({})
    await expectKept(owner, promised)
  },
)
