import { onTestFinished, vi } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'

const HOUR = 3600

export const inAnHour = (): number => unixNow() + HOUR

/** Moves the clock of the test and of its server, which share a process, until the test ends. */
export function passTwoHours(): void {
  const now = Date.now.bind(Date)
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() + 2 * HOUR * 1000)
  onTestFinished(() => clock.mockRestore())
}
