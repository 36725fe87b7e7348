import { setTimeout } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createKey } from '../support/keys.ts'
import { ENGINES, freshDatabase, type EngineName } from '../support/storage.ts'
import { expectKept, noPromises, publishNote, serveUnder, type Promised, type Served } from './support.ts'

const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 3)
const SEED = Number(process.env.CRASH_SEED ?? 1)
const EVENTS_IN_FLIGHT = 32
const CHANGES_IN_FLIGHT = 3

/** The kill comes `delayMs` after this many answers. */
const KILL_POINT = fc.record({
  events: fc.integer({ min: 1, max: 200 }),
  members: fc.integer({ min: 1, max: 8 }),
  delayMs: fc.nat(20),
})

async function killUnderLoad(
  server: Served,
  point: { events: number; members: number; delayMs: number },
): Promise<Promised> {
  const { owner } = server
  const socket = await owner.connect()
  const promised = noPromises()
  let isKilled = false
  let reachPoint = (): void => undefined
  const reached = new Promise<void>(resolve => (reachPoint = resolve))

  async function repeat(write: () => Promise<void>): Promise<void> {
    try {
      for (;;) {
        await write()
        if (promised.notes.length >= point.events && promised.members.length >= point.members) reachPoint()
      }
    } catch (error) {
      if (!isKilled) throw error
    }
  }
  async function publish(): Promise<void> {
    expect(await publishNote(owner, socket, promised)).toMatchObject({ ok: true })
  }
  async function addMember(): Promise<void> {
    const { pubkey } = createKey()
    await owner.act('members.add', { pubkey })
    promised.members.push(pubkey)
  }

  const load = Promise.all([
    ...Array.from({ length: EVENTS_IN_FLIGHT }, () => repeat(publish)),
    ...Array.from({ length: CHANGES_IN_FLIGHT }, () => repeat(addMember)),
  ])
  await Promise.race([reached, load])
  await setTimeout(point.delayMs)
  isKilled = true
  await server.stop('SIGKILL')
  await load
  return promised
}

/** The start that checks one round also takes the next round's load. Gives a summary. */
async function crashRepeatedly(engine: EngineName): Promise<string> {
  const database = await freshDatabase(engine)
  const all = noPromises()
  let round = 0
  try {
    let server = await serveUnder(database)
    for (const point of fc.sample(KILL_POINT, { seed: SEED, numRuns: ROUNDS, unbiased: true })) {
      round++
      const promised = await killUnderLoad(server, point)
      server = await serveUnder(database)
      await expectKept(server.owner, promised)
      all.notes.push(...promised.notes)
      all.members.push(...promised.members)
    }
    await expectKept(server.owner, all)
  } catch (error) {
    throw Object.assign(error as Error, { message: `${engine}, round ${round}: ${(error as Error).message}` })
  }
  return `${engine} kept ${all.notes.length} events and ${all.members.length} admin changes`
}

test(
  `${ROUNDS} kills under load lose nothing that was acknowledged, on ${ENGINES.join(' and ')} (seed ${SEED})`,
  { timeout: 60_000 + ROUNDS * 60_000 },
  async ({ annotate }) => {
    // Side by side, since most of a round is a server starting on one core.
    const runs = ENGINES.map(crashRepeatedly)
    await Promise.allSettled(runs)
    await annotate((await Promise.all(runs)).join('; '))
  },
)
