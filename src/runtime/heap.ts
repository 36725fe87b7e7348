import { availableParallelism } from 'node:os'
import { setFlagsFromString } from 'node:v8'

/** It applies to the whole process, threads included. */
export function tuneHeap(): void {
  // An event lives until its commit. V8 would take that for a long life, and make later ones in the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring')
  // By default each thread's heap may grow to four times what it holds before it is collected.
  setFlagsFromString('--heap-growing-percent=50')
  // With no core to spare, a collection would only wait for its helpers.
  if (availableParallelism() <= 2) setFlagsFromString('--no-parallel-scavenge')
}
