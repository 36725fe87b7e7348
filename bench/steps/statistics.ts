import { itemAt } from '../workload/random.ts'

export interface Percentiles {
  p50: number
  p99: number
}

/** The nearest-rank percentile, so the result is always a value that was measured. */
export function percentile(samples: readonly number[], percent: number): number {
  const ascending = samples.toSorted((left, right) => left - right)
  return itemAt(ascending, Math.max(0, Math.ceil((percent * ascending.length) / 100) - 1))
}

export function percentilesOf(samples: readonly number[]): Percentiles {
  return { p50: percentile(samples, 50), p99: percentile(samples, 99) }
}

export async function secondsTaken(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now()
  await work()
  return (performance.now() - startedAt) / 1000
}
