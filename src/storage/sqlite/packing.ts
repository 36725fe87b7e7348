import { setTimeout as sleep } from 'node:timers/promises'
import type { ReadScope } from '../audience.ts'
import type { EventStamp, FoundEvent, Page } from '../types.ts'

// The forms in which reads cross between threads: strings and typed arrays are much cheaper to clone than objects.

export type PackedScope = Omit<ReadScope, 'labels' | 'hiddenIds'> & {
  /** As JSON. */
  labels: string
  /** A community's hidden ids may be many and seldom change, so they are sent once. */
  hiddenIds: ReadonlySet<string> | 'none' | 'as before'
}

export type PackedPage = [hasMore: boolean, idsAndJson: string[]]
export type PackedStamps = [ids: string, times: Float64Array]

const NO_IDS: ReadonlySet<string> = new Set()
const MOST_LABEL_SETS = 500
const ID_LENGTH = 64
const STAMPS_PER_TURN = 2000

const labelTexts = new WeakMap<ReadScope, string>()
const labelSets = new Map<string, ReadScope['labels']>()
const hiddenByCommunity = new Map<number, ReadonlySet<string>>()

/** `remembered` holds the hidden ids that the receiving thread has, by community. */
export function packScope(scope: ReadScope, remembered: Map<number, unknown>): PackedScope {
  const { communityId, isReader, hidesExpired, hiddenIds } = scope
  const packed: PackedScope = { communityId, labels: labelTextOf(scope), isReader, hidesExpired, hiddenIds }
  if (hiddenIds.size === 0) packed.hiddenIds = 'none'
  else if (remembered.get(communityId) === hiddenIds) packed.hiddenIds = 'as before'
  else remembered.set(communityId, hiddenIds)
  return packed
}

export function unpackScope({ communityId, labels, isReader, hidesExpired, hiddenIds }: PackedScope): ReadScope {
  if (typeof hiddenIds !== 'string') hiddenByCommunity.set(communityId, hiddenIds)
  const hidden = hiddenIds === 'none' ? NO_IDS : hiddenByCommunity.get(communityId)
  if (!hidden) throw new Error('this thread was never sent the hidden ids')
  return { communityId, labels: labelsOf(labels), isReader, hidesExpired, hiddenIds: hidden }
}

function labelTextOf(scope: ReadScope): string {
  let text = labelTexts.get(scope)
  if (!text) labelTexts.set(scope, (text = JSON.stringify(scope.labels === 'all' ? 'all' : [...scope.labels])))
  return text
}

function labelsOf(text: string): ReadScope['labels'] {
  let labels = labelSets.get(text)
  if (!labels) {
    if (labelSets.size >= MOST_LABEL_SETS) labelSets.clear()
    const parsed = JSON.parse(text) as string[] | 'all'
    labelSets.set(text, (labels = parsed === 'all' ? parsed : new Set(parsed)))
  }
  return labels
}

export function packPage({ events, hasMore }: Page): PackedPage {
  const idsAndJson: string[] = []
  for (const { id, json } of events) idsAndJson.push(id, json)
  return [hasMore, idsAndJson]
}

export function isPackedPage(answer: PackedPage | PackedStamps | number): answer is PackedPage {
  return Array.isArray(answer) && typeof answer[0] === 'boolean'
}

export function unpackPage([hasMore, idsAndJson]: PackedPage): Page {
  const events: FoundEvent[] = []
  for (let at = 0; at < idsAndJson.length; at += 2) {
    events.push({ id: idsAndJson[at] as string, json: idsAndJson[at + 1] as string })
  }
  return { events, hasMore }
}

export function packStamps(stamps: readonly EventStamp[]): PackedStamps {
  return [stamps.map(({ id }) => id).join(''), Float64Array.from(stamps, ({ createdAt }) => createdAt)]
}

/** It rests between parts, so that a large set does not hold up the sockets. */
export async function unpackStamps([ids, times]: PackedStamps): Promise<EventStamp[]> {
  const stamps: EventStamp[] = []
  for (const createdAt of times) {
    const start = stamps.length * ID_LENGTH
    if (stamps.push({ id: ids.slice(start, start + ID_LENGTH), createdAt }) % STAMPS_PER_TURN === 0) await sleep(1)
  }
  return stamps
}
