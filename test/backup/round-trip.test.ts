import { statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { serveProcess, tempDir } from '../support/process.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'
import { expectFreshIds, expectSample } from './expect-sample.ts'
import { fillSample, SAMPLE_OWNER, samplePeople } from './sample.ts'
import { contentsOf, FIRST_ENGINE, flagsOf, OTHER_ENGINE, runOn, SECRET } from './support.ts'

test(`a backup goes from ${FIRST_ENGINE} to ${OTHER_ENGINE} and back, under a new secret each time`, async () => {
  const hall = await startHall({ engine: FIRST_ENGINE, adminPubkeys: [SAMPLE_OWNER.pubkey] })
  const sample = await fillSample(hall.url, hall.relayPubkey)
  // More rows than one page of a table holds.
  const crowd = Array.from({ length: 520 }, () => createKey().pubkey)
  await samplePeople(hall.url).owner.http('POST', '/api/admin/members/import', crowd.join('\n'))
  const [there, back] = ['there.gz', 'back.gz'].map(name => join(tempDir(), name)) as [string, string]

  const made = await runOn(hall.database, ['backup', there])
  expect(made).toMatchObject({ code: 0, stdout: expect.stringMatching(/2 communities, 52\d members, .* 1 file/) })
  expect(statSync(there).mode & 0o777).toBe(0o600)

  const middle = await freshDatabase(OTHER_ENGINE)
  const middleEnv = { GUILDHALL_SECRET: 'the second secret' }
  expect(await runOn(middle, ['restore', there], middleEnv)).toMatchObject({ code: 0, stderr: '' })
  expect(await runOn(middle, ['backup', back], middleEnv)).toMatchObject({ code: 0 })
  const last = await freshDatabase(FIRST_ENGINE)
  const lastEnv = { GUILDHALL_SECRET: last.databaseUrl ? 'the third secret' : '' }
  expect(await runOn(last, ['restore', back], lastEnv)).toMatchObject({ code: 0, stderr: '' })

  const contents = await contentsOf(middle, middleEnv.GUILDHALL_SECRET)
  expect(await contentsOf(last, lastEnv.GUILDHALL_SECRET || undefined)).toEqual(contents)
  const { members, communities, audit, tombstones } = await contentsOf(hall.database, SECRET)
  expect(contents).toMatchObject({ members, communities, audit, tombstones })

  for (const [database, env] of [
    [middle, middleEnv],
    [last, lastEnv],
  ] as const) {
    const { httpUrl } = await serveProcess(flagsOf(database), { env })
    await expectSample(httpUrl, sample)
    await expectFreshIds(httpUrl, sample)
  }
})

test.each(ENGINES)('a backup of %s under load shows one moment', async engine => {
  const hall = await startHall({ engine })
  const socket = await hall.owner.connect()
  const file = join(tempDir(), 'backup.gz')
  let isDone = false
  const writing = (async () => {
    for (let step = 0; !isDone; step++) {
      await hall.member()
      expect(await socket.publish(hall.owner.sign({ content: `step ${step}` }))).toMatchObject({ ok: true })
    }
  })()
  const made = await runOn(hall.database, ['backup', file]).finally(() => (isDone = true))
  await writing
  expect(made.code).toBe(0)

  const copy = await freshDatabase('sqlite')
  await runOn(copy, ['restore', file])
  const { members = [], audit = [], events = [] } = (await contentsOf(copy, SECRET)) as Record<string, any[]>
  const added = audit.filter(({ action }) => action === 'members.add').map(({ target }) => target)
  const notes = events.filter(([, { kind }]) => kind === 1)
  expect(added.length).toBeGreaterThan(0)
  expect(members.map(({ pubkey }) => pubkey).filter(pubkey => pubkey !== hall.owner.pubkey)).toEqual(added.sort())
  expect([added.length - 1, added.length]).toContain(notes.length)
})
