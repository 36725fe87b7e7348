import type { Connection } from './connection.ts'

/** The driver cannot interrupt a statement, so the statement looks at the clock itself, on one row in 64. */
export const IN_TIME = '(random() & 63 or check_time())'
/** Large events count against a step's allowance of bytes, and those past it are left to the next step. */
export const JSON_IF_ROOM = 'iif(octet_length(e.json) < 4096 or has_room(octet_length(e.json)), e.json, null)'
export const BYTES_PER_STEP = 2_000_000
export const TOO_COSTLY = new Error('the read has used up its allowance')

/** What the statements of a connection may still spend. */
export interface Allowance {
  deadline: number
  bytes: number
}

export function createAllowance({ database }: Connection): Allowance {
  const allowance: Allowance = { deadline: Infinity, bytes: 0 }
  database.function('check_time', () => {
    if (performance.now() > allowance.deadline) throw TOO_COSTLY
    return 1
  })
  database.function('has_room', (bytes: number) => {
    const hasRoom = allowance.bytes > 0
    // A read so large would run out of time as well, after more wasted work.
    if (!hasRoom && allowance.deadline !== Infinity) throw TOO_COSTLY
    allowance.bytes -= bytes
    return Number(hasRoom)
  })
  return allowance
}
