import { setFlagsFromString } from 'node:v8'

/**
 * An event lives until its commit. V8 would take that for a long life, make later ones in the old generation, and leave
 * their garbage to full collections. It applies to the whole process, threads included.
 */
export function tuneHeap(): void {
  setFlagsFromString('--no-allocation-site-pretenuring')
}
