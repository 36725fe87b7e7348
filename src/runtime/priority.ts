import { getPriority, setPriority } from 'node:os'

const LOWEST = 19
const STEP = 10

let hasGivenWay = false

/** Lets the other threads go before the calling one. Only Linux keeps a priority for each thread. */
export function giveWay(): void {
  if (hasGivenWay || process.platform !== 'linux') return
  hasGivenWay = true
  try {
    setPriority(Math.min(LOWEST, getPriority() + STEP))
  } catch {
    // A sandbox may forbid it, and the thread then keeps its share.
  }
}
