import { tagValue, type Tagged } from './tags.ts'
import { unixNow } from './time.ts'

/** A copy of the tags with one expiration tag. */
export function addExpiration(tags: string[][], unixTime: number): string[][] {
  return [...tags.filter(tag => tag[0] !== 'expiration'), ['expiration', String(unixTime)]]
}

export function getExpiration(event: Tagged): number | undefined {
  const value = tagValue(event, 'expiration')
  return value !== undefined && /^\d{1,15}$/.test(value) ? Number(value) : undefined
}

export function isExpired(event: Tagged, now: number = unixNow()): boolean {
  const expiration = getExpiration(event)
  return expiration !== undefined && expiration <= now
}
