import { Refusal } from '../nostr/refusal.ts'
import type { Caller } from './types.ts'

interface Line {
  running: number
  waiting: (() => void)[]
}

/** Lets each client have only so much work under way. The rest waits in that client's own line. */
export class Turns {
  private readonly lines = new Map<object, Line>()

  constructor(private readonly mostAtOnce: number) {}

  async run<T>(client: object, work: () => Promise<T>): Promise<T> {
    const line = this.lines.get(client) ?? { running: 0, waiting: [] }
    this.lines.set(client, line)
    if (line.running < this.mostAtOnce) line.running++
    else await new Promise<void>(resolve => line.waiting.push(resolve))
    try {
      return await work()
    } finally {
      const next = line.waiting.shift()
      if (next) next()
      else if (--line.running === 0) this.lines.delete(client)
    }
  }
}

export function requireWanted(caller: Caller | undefined): void {
  if (caller?.isWanted() === false) throw new Refusal('error', 'the request was closed before its answer was ready')
}
