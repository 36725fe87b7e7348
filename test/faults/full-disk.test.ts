import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createKey } from '../support/keys.ts'
import type { Person } from '../support/person.ts'
import { runSql, startPostgres } from '../support/postgres.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'
import { expectKept, noPromises, publishNote, serveUnder, type Promised } from './support.ts'

const MOST_TRIES = 300

/** Writes until an event and a change have both been refused, or `tries` times. Gives the refusals. */
async function write(owner: Person, promised: Promised, tries: number): Promise<{ event?: string; change?: number }> {
  const socket = await owner.connect()
  const refused: { event?: string; change?: number } = {}
  for (let left = tries; left > 0 && !(refused.event && refused.change); left--) {
    const { ok, reason } = await publishNote(owner, socket, promised, randomBytes(10_000).toString('hex'))
    if (!ok) refused.event = reason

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
    const promised = noPromises()
    const full = await serveUnder(database, { fileBlocks: 6000 })
    expect(await write(full.owner, promised, MOST_TRIES)).toEqual(TRUTHFUL)
    expect(promised.notes.length).toBeGreaterThan(0)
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
    const promised = noPromises()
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

/** A filesystem of 200 MB to 1 GB that may be filled. Making one takes privileges, so these tests must be given it. */
const SMALL_DISK = process.env.TEST_SMALL_DISK

function folderOn(disk: string): string {
  const folder = mkdtempSync(join(disk, 'guildhall-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Takes every free byte. Gives a function that frees them again. */
function fill(disk: string): () => void {
  const { blocks, bsize } = statfsSync(disk)
  if (blocks * bsize > 2 ** 30) throw new Error('TEST_SMALL_DISK must be on a filesystem of 1 GB or less')
  const ballast = join(folderOn(disk), 'ballast')
  expect(() => {
    for (const chunk = Buffer.alloc(2 ** 20); ;) writeFileSync(ballast, chunk, { flag: 'a' })
  }).toThrow('ENOSPC')
  return () => rmSync(ballast)
}

async function postgresOn(disk: string) {
  vi.stubEnv('TMPDIR', disk)
  const server = await startPostgres().finally(() => vi.unstubAllEnvs())
  onTestFinished(() => server.close())
  return server
}

describe.runIf(SMALL_DISK)('on the filesystem of TEST_SMALL_DISK', () => {
  test.each(ENGINES)('%s refuses writes while it is full, recovers with no restart and loses nothing', async engine => {
    const postgres = engine === 'postgres' ? await postgresOn(SMALL_DISK!) : undefined
    const database = { dataDir: folderOn(SMALL_DISK!), databaseUrl: postgres?.url }
    const promised = noPromises()
    const server = await serveUnder(database)
    expect(await write(server.owner, promised, 3)).toEqual({})

    const makeRoom = fill(SMALL_DISK!)
    expect(await write(server.owner, promised, MOST_TRIES)).toEqual(TRUTHFUL)
    await vi.waitFor(() => expectKept(server.owner, promised), 30_000)

    makeRoom()
    await expect.poll(() => write(server.owner, promised, 1)).toEqual({})
    await server.stop('SIGKILL')
    await postgres?.crash()
    await postgres?.start()
    await expectKept((await serveUnder(database)).owner, promised)
  })
})
