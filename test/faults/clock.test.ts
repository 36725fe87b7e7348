import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createKey } from '../support/keys.ts'
import { tempDir } from '../support/process.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'
import { expectKept, noPromises, publishNote, serveUnder } from './support.ts'

const YEAR_MS = 365 * 86_400_000

/** One wall clock for the test and for a server that is started with `nodeFlags`. */
function sharedClock(): { nodeFlags: string[]; shiftBy: (ms: number) => void } {
  const [offsetFile, preload] = ['offset', 'clock.cjs'].map(name => join(tempDir(), name)) as [string, string]
  const offset = `Number(require('node:fs').readFileSync(${JSON.stringify(offsetFile)}, 'utf8'))`
  writeFileSync(preload, `const { now } = Date\nDate.now = () => now() + ${offset}`)
  const realNow = Date.now.bind(Date)
  const ownClock = vi.spyOn(Date, 'now')
  onTestFinished(() => ownClock.mockRestore())
  const shiftBy = (ms: number): void => {
    writeFileSync(`${offsetFile}.next`, String(ms))
    renameSync(`${offsetFile}.next`, offsetFile)
    ownClock.mockImplementation(() => realNow() + ms)
  }
  shiftBy(0)
  return { nodeFlags: ['--require', preload], shiftBy }
}

test.each(ENGINES)('a clock that leaps a year each way loses nothing on %s', async engine => {
  const database = await freshDatabase(engine)
  const { nodeFlags, shiftBy } = sharedClock()
  const env = { GUILDHALL_RETENTION_DAYS: '30', GUILDHALL_RATE_LIMITS_ENABLED: 'true' }
  const server = await serveUnder(database, { nodeFlags, env })
  const { owner } = server
  const socket = await owner.connect()
  const promised = noPromises()
  const roster = async () => (await socket.query({ kinds: [13534] }))[0]?.tags.map(([, pubkey]) => pubkey)

  for (const shift of [0, YEAR_MS, 0, -YEAR_MS]) {
    shiftBy(shift)
    expect(await owner.act('retention.apply')).toEqual({ events: 0 })
    expect(await publishNote(owner, socket, promised)).toMatchObject({ ok: true })
    const { pubkey } = createKey()
    await owner.act('members.add', { pubkey })
    promised.members.push(pubkey)
    await expect.poll(roster).toContain(pubkey)
  }

  await server.stop('SIGKILL')
  shiftBy(0)
  await expectKept((await serveUnder(database)).owner, promised)
})
