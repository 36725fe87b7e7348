import fc from 'fast-check'
import { getPow } from 'nostr-tools/nip13'
import { getEventHash } from 'nostr-tools/pure'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createPool } from '../../src/features/identities/pow/pool.ts'
import { nip98Header } from '../../src/nostr/api/request.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { makeBot } from './support.ts'

const OUT_OF_REACH = 48

let hall: Hall
beforeAll(async () => {
  hall = await openHall({ set: { pow_max_difficulty: OUT_OF_REACH, pow_queue_size: 4, pow_threads: 1 } })
})
afterAll(() => hall.close())

const orderOf = ({ pubkey }: Person, difficulty: number) => ({
  rawEvent: { pubkey, kind: 1, content: 'hi' },
  difficulty,
})
const statusOf = async (person: Person) => (await person.attempt('pow.mine', orderOf(person, 1))).status

test('any event is mined to an id that nostr-tools agrees with', async () => {
  const pool = createPool(() => 2)
  onTestFinished(() => pool.close())
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('nonce', '"]]]', '\ud800'))
  const property = fc.asyncProperty(text, fc.array(fc.array(text)), fc.nat(9), async (content, tags, difficulty) => {
    const event = { pubkey: 'a'.repeat(64), kind: 1, created_at: 5, content, tags }
    const mined = await pool.mine(event, { difficulty, signal: new AbortController().signal })
    expect(getPow(getEventHash(mined))).toBeGreaterThanOrEqual(difficulty)
    const kept = tags.filter(([name]) => name !== 'nonce')
    expect(mined).toMatchObject({ content, tags: [...kept, ['nonce', expect.any(String), String(difficulty)]] })
  })
  await fc.assert(property, { seed: 13, numRuns: 60 })
})

test('the mined event is unsigned, and keeps its id once signed', async () => {
  const { owner } = hall
  const { body } = await owner.http('POST', '/pow', orderOf(owner, 17))
  expect(body.mined).not.toHaveProperty('sig')
  expect(getPow(body.mined.id)).toBeGreaterThanOrEqual(17)
  expect(owner.sign(body.mined).id).toBe(body.mined.id)
})

test('a job ends at its time-out', async () => {
  const order = { ...orderOf(hall.owner, OUT_OF_REACH), timeoutMs: 50 }
  await expect(hall.owner.act('pow.mine', order)).rejects.toThrow(/503.*within 50 ms/)
  expect(await statusOf(hall.owner)).toBe(200)
})

test("a hard job fills only its key's share, lets others by, and ends when its caller leaves", async () => {
  const [greedy, other] = [await hall.member(), await hall.member()]
  const body = JSON.stringify(orderOf(greedy, OUT_OF_REACH))
  const leaving = new AbortController()
  const hold = async (): Promise<void> => {
    const headers = { authorization: await nip98Header(greedy, 'POST', `${hall.url}/pow`, body) }
    const response = await fetch(`${hall.url}/pow`, { method: 'POST', body, headers, signal: leaving.signal })
    if (response.status === 429) await hold()
  }
  const holding = hold().catch(() => undefined)
  await expect.poll(() => statusOf(greedy)).toBe(429)
  expect(await statusOf(other)).toBe(200)
  leaving.abort()
  await holding
  await expect.poll(() => statusOf(greedy)).toBe(200)
})

test('the cap is 28 bits, and an identity meets the minimum of its relay unasked', async () => {
  const { owner } = await startHall({ set: { pow_min_difficulty: 6 } })
  const { npub } = await makeBot(owner)
  await expect(owner.act('pow.mine', orderOf(owner, 29))).rejects.toThrow(/400.*cap of 28/)
  await expect(owner.act('identities.post', { npub, content: 'x', powBits: 29 })).rejects.toThrow(/400.*cap of 28/)
  expect(getPow((await owner.act('identities.post', { npub, content: 'x' })).id)).toBeGreaterThanOrEqual(6)
})
