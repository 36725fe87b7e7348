import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { afterTry, type Backoff } from '../../src/community/security/backoff.ts'
import { INITIAL_SETTINGS } from '../../src/community/settings/values.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'

const LIMITED = { rate_limits_enabled: true }

async function statusesOf(times: number, call: () => ReturnType<Person['attempt']>) {
  const statuses: number[] = []
  for (let count = 0; count < times; count++) statuses.push((await call()).status)
  return statuses
}

test('each strike multiplies the wait, up to the cap', () => {
  let state: Backoff | undefined
  let now = 1000
  const waits: number[] = []
  while (waits.length < 4) {
    state = afterTry(INITIAL_SETTINGS, 'rank_change', state, now)
    if (state.blocked_until <= now) continue
    waits.push(state.blocked_until - now)
    now = state.blocked_until
  }
  expect(waits).toEqual([3 * 3600, 9 * 3600, 24 * 3600, 24 * 3600])
})

test('tries within the allowed rate are never blocked', () => {
  const gaps = fc.array(fc.integer({ min: 12, max: 500 }), { maxLength: 60 })
  fc.assert(
    fc.property(gaps, seconds => {
      let state: Backoff | undefined
      let now = 1000
      for (const gap of seconds) state = afterTry(INITIAL_SETTINGS, 'access_request', state, (now += gap))
      expect(state?.blocked_until ?? 0).toBe(0)
    }),
    { seed: 3 },
  )
})

describe.each(ENGINES)('backoff on %s', engine => {
  test('reaching for rank raises an alert, and the wait outlasts a restart', async () => {
    const hall = await startHall({ engine, set: LIMITED })
    const ada = await hall.member()
    const grab = () => ada.attempt('members.role', { pubkey: ada.pubkey, role: 'admin' })
    expect(await statusesOf(4, grab)).toEqual([403, 403, 403, 429])

    await hall.restart()
    const { status, headers } = await grab()
    expect(status).toBe(429)
    expect(Number(headers.get('retry-after'))).toBeGreaterThan(10_000)
    const { alerts } = await hall.owner.act('security.list', { severity: 'high' })
    expect(alerts).toMatchObject([{ type: 'self_admin_attempt', actor: ada.pubkey, count: 5 }])
  })
})

test('other refusals have their own figures, and hold back no one else', async () => {
  const hall = await startHall({ set: { ...LIMITED, admin_action_limit: 2 } })
  const ada = await hall.member()
  const ban = (person: Person) => person.attempt('members.ban', { pubkey: createKey().pubkey })
  expect(await statusesOf(3, () => ban(ada))).toEqual([403, 403, 429])
  expect(await statusesOf(4, () => ban(hall.owner))).toEqual([200, 200, 200, 200])
  const { alerts } = await hall.owner.act('security.list', { type: 'unauthorized_action' })
  expect(alerts).toMatchObject([{ severity: 'MEDIUM', actor: ada.pubkey, count: 3 }])

  await hall.restart({ set: { ...LIMITED, admin_action_limit: 2, admin_limits: 'strict' } })
  expect(await statusesOf(3, () => ban(hall.owner))).toEqual([200, 200, 429])
})

test('permitted changes and plain requests each have a ceiling', async () => {
  const hall = await startHall({ set: { ...LIMITED, admin_actions_per_minute: 1, requests_per_minute_per_ip: 4 } })
  const add = () => hall.owner.attempt('members.add', { pubkey: createKey().pubkey })
  expect(await statusesOf(2, add)).toEqual([201, 429])
  expect((await hall.owner.act('security.list', { severity: 'LOW' })).alerts).toMatchObject([
    { type: 'rate_limit_exceeded' },
  ])
  expect(await statusesOf(8, () => hall.owner.attempt('auth.me'))).toContain(429)
  expect((await fetch(`${hall.url}/health`)).status).toBe(200)
})
