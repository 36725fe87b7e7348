import { afterAll, beforeAll, expect } from 'vitest'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { openHall, type Hall, type HallOptions } from '../support/hall.ts'

export const ACCEPTED = { ok: true, reason: '' }

export const refused = (reason: RegExp) => ({ ok: false, reason: expect.stringMatching(reason) })

/** One server for the tests of a file. Its fields are there once they run. */
export function sharedHall(options: HallOptions | (() => HallOptions)): Hall {
  const hall = {} as Hall
  beforeAll(async () => void Object.assign(hall, await openHall(typeof options === 'function' ? options() : options)))
  afterAll(() => hall.close())
  return hall
}

export const idsOf = (events: NostrEvent[]) => events.map(({ id }) => id)

export const newestFirst = (a: NostrEvent, b: NostrEvent) => b.created_at - a.created_at || (a.id < b.id ? -1 : 1)

export async function describeRelay(url: string) {
  const response = await fetch(url, { headers: { accept: 'application/nostr+json' } })
  return response.json()
}
