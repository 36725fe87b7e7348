import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

type Collector = (options: { type: 'minor' }) => void

const COLLECT_EVERY_BYTES = 2 * 1024 * 1024

let collector: Collector | undefined
let uncollected = 0

/** Node makes a buffer for each chunk of a body, and V8 lets over 30 MB of dead ones gather before it looks at them. */
export function noteSpentBytes(bytes: number): void {
  uncollected += bytes
  if (uncollected < COLLECT_EVERY_BYTES) return
  uncollected = 0
  collector ??= obtainCollector()
  collector({ type: 'minor' })
}

function obtainCollector(): Collector {
  setFlagsFromString('--expose-gc')
  return runInNewContext('gc') as Collector
}
