import { readdirSync } from 'node:fs'
import { Readable } from 'node:stream'
import { describe, expect, onTestFinished, test } from 'vitest'
import { FIXTURE_SECRET, FIXTURES, readFixture, writeFileIn } from '../../scripts/fixtures/files.ts'
import type { Place } from '../../src/features/backup/files.ts'
import { checkBackup, restoreBackup } from '../../src/features/backup/restore.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { startServer } from '../../src/server.ts'
import { FORMAT_VERSION } from '../../src/storage/migrations/migrate.ts'
import { expectFreshIds, expectSample } from '../backup/expect-sample.ts'
import type { Sample } from '../backup/sample.ts'
import { contentsOf } from '../backup/support.ts'
import { runSql } from '../support/postgres.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'

async function expectServed(place: Place, sample: Sample): Promise<void> {
  const server = await startServer({ ...place, port: 0 })
  onTestFinished(() => server.close())
  await expectSample(server.url, sample)
  await expectFreshIds(server.url, sample)
}

describe.each(ENGINES)('on %s', engine => {
  const names = readdirSync(FIXTURES).filter(name => name.endsWith(`.${engine}.json.gz`))
  const freshPlace = async (): Promise<Place> => ({
    ...(await freshDatabase(engine)),
    secret: FIXTURE_SECRET,
    logger: createLogger('error'),
    env: {},
  })

  test('the current format has a fixture', () => {
    expect(names).toContain(`format-${FORMAT_VERSION}.${engine}.json.gz`)
  })

  test.each(names)('the data of %s is served as it was', async name => {
    const { sample, files, sql } = readFixture(name)
    const place = await freshPlace()
    for (const [path, base64] of Object.entries(files)) writeFileIn(place.dataDir, path, Buffer.from(base64, 'base64'))
    if (sql) await runSql(place.databaseUrl!, sql)
    await expectServed(place, sample)
    // This reads every table, so it fails on one that was added with no migration.
    expect((await contentsOf(place, FIXTURE_SECRET)).communities).toHaveLength(3)
  })

  test.each(names)('the backup in %s restores', async name => {
    const { sample, backup } = readFixture(name)
    const place = await freshPlace()
    const lines = () => Readable.from(backup.trimEnd().split('\n'))
    await restoreBackup(await checkBackup(lines, async () => FIXTURE_SECRET), place)
    await expectServed(place, sample)
  })
})
