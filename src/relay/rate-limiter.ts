import { Refusal } from '../nostr/refusal.ts'

export interface RateLimiter {
  /** Spends one of the key's tokens. A key starts with a minute's worth, and they come back evenly. */
  take(key: string, perMinute: number): void
}

interface Bucket {
  tokens: number
  countedAt: number
}

const MINUTE_MS = 60_000
const KEYS_PER_GENERATION = 100_000

export function createRateLimiter(now: () => number = () => performance.now()): RateLimiter {
  // A bucket left alone for a minute is full again, so a whole generation of them can be forgotten at once.
  let recent = new Map<string, Bucket>()
  let older = new Map<string, Bucket>()
  let turnedAt = now()

  function bucketOf(key: string, perMinute: number, time: number): Bucket {
    if (time - turnedAt >= MINUTE_MS || recent.size >= KEYS_PER_GENERATION) {
      older = recent
      recent = new Map()
      turnedAt = time
    }
    let bucket = recent.get(key)
    if (!bucket) recent.set(key, (bucket = older.get(key) ?? { tokens: perMinute, countedAt: time }))
    return bucket
  }

  return {
    take(key, perMinute) {
      const time = now()
      const bucket = bucketOf(key, perMinute, time)
      bucket.tokens = Math.min(perMinute, bucket.tokens + ((time - bucket.countedAt) * perMinute) / MINUTE_MS)
      bucket.countedAt = time
      if (bucket.tokens < 1) {
        const seconds = Math.min(60, Math.ceil(((1 - bucket.tokens) * 60) / perMinute))
        throw new Refusal('rate-limited', `the limit is ${perMinute} a minute; try again in ${seconds} s`, seconds)
      }
      bucket.tokens -= 1
    },
  }
}
