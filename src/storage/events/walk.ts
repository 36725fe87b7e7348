import type { ReadScope } from '../audience.ts'
import type { StoreFilter } from '../types.ts'
import { createConfirmer } from './confirm.ts'
import { LAST_POSITION, positionOf } from './index-keys.ts'
import { planScan } from './plan.ts'
import type { Candidate, Cursor, IndexStep } from './ports.ts'

const LARGEST_CHUNK = 2048
const CHUNK_GROWTH = 4

export interface Match {
  seq: number
  id: string
  createdAt: number
  json: string
}

export interface WalkOptions {
  wantsJson: boolean
  firstChunk?: number
}

/** Goes through a filter's matches in index order, a chunk at a time. Its user asks the index for each chunk. */
export class Walk {
  /** What to ask next. Absent at the end. */
  step: IndexStep | undefined
  private readonly isMatch: (candidate: Candidate, json: string) => boolean
  private readonly wantsJson: boolean

  constructor(scope: ReadScope, filter: StoreFilter, { wantsJson, firstChunk = LARGEST_CHUNK }: WalkOptions) {
    const scan = planScan(scope, filter, wantsJson)
    this.step = scan && { scan, below: startOf(filter), count: Math.min(firstChunk, LARGEST_CHUNK) }
    this.isMatch = createConfirmer(scope, filter)
    this.wantsJson = wantsJson
  }

  /** Takes the index's answer to `step`, and gives the matches among it. */
  take(candidates: readonly Candidate[]): Match[] {
    const { step } = this
    const matches: Match[] = []
    let last: Candidate | undefined
    let isCut = false
    for (const candidate of candidates) {
      const [seq, , createdAt, , , id, , , json] = candidate
      if (json === null) {
        isCut = true
        break
      }
      if (seq !== last?.[0] && this.isMatch(candidate, json)) {
        matches.push({ seq, id, createdAt, json: this.wantsJson ? json : '' })
      }
      last = candidate
    }
    if (!step || !last || (!isCut && candidates.length < step.count)) this.step = undefined
    else this.step = { scan: step.scan, below: cursorAt(last), count: isCut ? step.count : grown(step.count) }
    return matches
  }
}

function startOf({ until, after }: StoreFilter): Cursor {
  const position = Math.min(
    until === undefined ? LAST_POSITION : positionOf(until, '00000'),
    after === undefined ? LAST_POSITION : positionOf(after.createdAt, after.id),
  )
  return { position, seq: Number.MAX_SAFE_INTEGER }
}

function cursorAt([seq, , createdAt, , , id]: Candidate): Cursor {
  return { position: positionOf(createdAt, id), seq }
}

function grown(count: number): number {
  return Math.min(count * CHUNK_GROWTH, LARGEST_CHUNK)
}
