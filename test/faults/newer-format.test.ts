import { sql } from 'kysely'
import { expect, test } from 'vitest'
import { createLogger } from '../../src/runtime/logger.ts'
import { openStorage } from '../../src/storage/open.ts'
import { runOn } from '../backup/support.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'

test.each(ENGINES)('the server does not start on %s data of a newer format', async engine => {
  const database = await freshDatabase(engine)
  const storage = await openStorage({ ...database, logger: createLogger('error') })
  await storage.transaction(({ db }) => sql`update storage_format set version = version + 1`.execute(db))
  await storage.close()
  expect(await runOn(database, ['serve', '--port', '0'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('upgrade Guildhall'),
  })
})
