import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Event } from 'nostr-tools'
import { eventMessage } from '../client/connection.ts'
import { announce } from '../progress.ts'
import { generateQuerySets, type QuerySet } from './filters.ts'
import { generateHistory, type HistoryShape } from './history.ts'
import { nowInSeconds } from './signer.ts'

export interface Workload {
  /** EVENT messages, encoded ahead of time so that the timed loop only sends. */
  history: Buffer[]
  querySets: QuerySet[]
}

const WEEK = 7 * 24 * 60 * 60
const GENERATOR_SOURCES = ['history.ts', 'random.ts', 'signer.ts', 'text.ts']

export function loadWorkload(shape: Omit<HistoryShape, 'endsAt'>): Workload {
  announce(`Preparing ${shape.eventCount} events`)
  // Relays refuse very old events, so the history follows the clock, in steps that keep the cache useful.
  const endsAt = Math.floor(nowInSeconds() / WEEK) * WEEK
  const events = cachedHistory({ ...shape, endsAt })
  return { history: events.map(eventMessage), querySets: generateQuerySets(events, shape.seed) }
}

function cachedHistory(shape: HistoryShape): Event[] {
  const folder = join(tmpdir(), 'guildhall-bench-cache')
  const file = join(folder, `${cacheKey(shape)}.jsonl`)
  if (existsSync(file)) return readEvents(file)

  const events = generateHistory(shape)
  mkdirSync(folder, { recursive: true })
  // Renaming last means that an interrupted run leaves no half-written cache.
  const partial = `${file}.${process.pid}`
  writeFileSync(partial, Buffer.concat(events.map(event => Buffer.from(`${JSON.stringify(event)}\n`))))
  renameSync(partial, file)
  return events
}

/** Covers the generator's own source, so that editing it cannot leave a stale cache in use. */
function cacheKey(shape: HistoryShape): string {
  const hash = createHash('sha256').update(JSON.stringify(shape))
  for (const source of GENERATOR_SOURCES) hash.update(readFileSync(new URL(source, import.meta.url)))
  return hash.digest('hex').slice(0, 16)
}

/** Decodes line by line, since a million events do not fit in one string. */
function readEvents(file: string): Event[] {
  const bytes = readFileSync(file)
  const events: Event[] = []
  for (let start = 0, end = bytes.indexOf('\n'); end !== -1; start = end + 1, end = bytes.indexOf('\n', start)) {
    events.push(JSON.parse(bytes.toString('utf8', start, end)) as Event)
  }
  return events
}
