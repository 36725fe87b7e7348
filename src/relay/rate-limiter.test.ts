import { expect, it } from 'vitest'
import { createRateLimiter } from './rate-limiter.ts'

function setUp() {
  const clock = { now: 0 }
  const limiter = createRateLimiter(() => clock.now)
  const spend = (key: string, times: number) => Array.from({ length: times }, () => limiter.take(key, 6))
  return { clock, spend }
}

it('allows a minute of requests at once, and then says how long to wait', () => {
  const { clock, spend } = setUp()
  spend('a', 6)
  expect(() => spend('a', 1)).toThrow(expect.objectContaining({ code: 'rate-limited', retryAfterSeconds: 10 }))
  spend('b', 6)
  clock.now = 10_000
  spend('a', 1)
  expect(() => spend('a', 1)).toThrow('6 a minute')
})

it('remembers a busy key when it forgets idle ones, and saves up no more than a minute', () => {
  const { clock, spend } = setUp()
  clock.now = 59_000
  spend('a', 6)
  clock.now = 61_000
  expect(() => spend('a', 1)).toThrow()
  clock.now = 900_000
  spend('a', 6)
  expect(() => spend('a', 1)).toThrow()
})
