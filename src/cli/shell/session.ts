import type { ApiClient, OutputOf } from '../../nostr/api/client.ts'
import { UsageError } from '../failure.ts'
import type { Prompt } from './prompt.ts'

export interface Defaults {
  powBits: number
  timeoutMs: number
  /** A stream's events that are older than this are not shown. */
  ignoreOldMs: number
}

export interface Session {
  client: ApiClient
  prompt: Prompt
  defaults: Defaults
  identity?: OutputOf<'identities.create'>
}

type Env = Readonly<Record<string, string | undefined>>

export function readDefaults(env: Env): Defaults {
  const whole = (name: string, initial: number): number => {
    const text = env[name]?.trim()
    if (!text) return initial
    if (!/^\d{1,15}$/.test(text)) throw new UsageError(`${name} must be a whole number, and is ${JSON.stringify(text)}`)
    return Number(text)
  }
  return {
    powBits: whole('POW_BITS', 20),
    timeoutMs: whole('TIMEOUT_MS', 10_000),
    ignoreOldMs: whole('IGNORE_OLD', Infinity),
  }
}
