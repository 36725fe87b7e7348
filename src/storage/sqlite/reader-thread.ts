import { workerData } from 'node:worker_threads'
import { giveWay } from '../../runtime/priority.ts'
import { readCount, readPage, readStamps, type Read } from '../events/read.ts'
import type { Candidate } from '../events/ports.ts'
import type { StoreFilter } from '../types.ts'
import { connect } from './connection.ts'
import { createEventIndex } from './event-index.ts'
import { isPackedPage, packPage, packStamps, unpackScope } from './packing.ts'
import type { PackedPage, PackedScope, PackedStamps } from './packing.ts'
import { serve } from './serve.ts'

export interface Answers {
  query: PackedPage
  count: number
  stamps: PackedStamps
}

export type ReadRequest = [
  type: keyof Answers,
  scope: PackedScope,
  filters: readonly StoreFilter[],
  mostCharacters?: number,
]
type Answer = Answers[keyof Answers]

const QUICK_MS = 10
const SLICE_MS = 10
const PART_CHARACTERS = 1_000_000

const connection = connect(workerData as string, 'reader')
const index = createEventIndex(connection)
const pausedReads = new Map<number, { read: Read<Answer>; candidates: Candidate[] }>()
const unsentTexts = new Map<number, Iterator<string, undefined>>()

function startRead([type, packedScope, filters, mostCharacters]: ReadRequest): Read<Answer> {
  // At once and not with the read's first step, since the next request may rely on what this one brings.
  const scope = unpackScope(packedScope)
  if (type === 'count') return readCount(scope, filters)
  return type === 'query'
    ? packed(readPage(scope, filters, mostCharacters), packPage)
    : packed(readStamps(scope, filters[0] ?? {}), packStamps)
}

function* packed<Result>(read: Read<Result>, pack: (result: Result) => Answer): Read<Answer> {
  return pack(yield* read)
}

/** A large page in one message would stall the main thread, and be in memory three times over. */
function withholdEvents(id: number, answer: Answer): Answer {
  if (!isPackedPage(answer)) return answer
  unsentTexts.set(id, answer[1].values())
  return [answer[0], []]
}

const api = {
  /** Gives up on a read that proves costly. */
  tryQuickly: (request: ReadRequest): Answer | undefined => index.finishWithin(QUICK_MS, startRead(request)),

  /** For the slow thread alone. */
  open(id: number, request: ReadRequest): void {
    giveWay()
    pausedReads.set(id, { read: startRead(request), candidates: [] })
  },
  /** Works on an open read for a slice of time, and gives its answer if that was enough. */
  advance(id: number): Answer | undefined {
    const paused = pausedReads.get(id)
    if (!paused) throw new Error('the read was lost when its thread restarted')
    for (const pauseAt = performance.now() + SLICE_MS; performance.now() < pauseAt;) {
      const state = paused.read.next(paused.candidates)
      if (state.done) return withholdEvents(id, state.value)
      paused.candidates = index.candidates(state.value)
    }
    return undefined
  },
  /** The next ids and JSON of a page that `advance` has finished. Empty at its end. */
  nextPart(id: number): string[] {
    const texts = unsentTexts.get(id)
    if (!texts) throw new Error('the read was lost when its thread restarted')
    const part: string[] = []
    for (let size = 0, text; size < PART_CHARACTERS && (text = texts.next().value); size += text.length) part.push(text)
    return part
  },
  forget(id: number): void {
    pausedReads.delete(id)
    unsentTexts.delete(id)
  },

  run: (sql: string, parameters: readonly unknown[]) => connection.run(sql, parameters),
  close: (): void => void connection.database.close(),
}

export type ReaderApi = typeof api

serve(api)
