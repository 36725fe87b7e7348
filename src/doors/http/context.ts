import type { Context, Hono } from 'hono'
import type { Caller } from '../../community/actions/runner.ts'
import type { Place } from './addresses.ts'

export interface HttpEnv {
  Bindings: Place
}

export type App = Hono<HttpEnv>
export type HttpContext = Context<HttpEnv>

export function callerOf({ env, req }: HttpContext, pubkey: string, door: Caller['door'] = 'rest'): Caller {
  return { community: env.community, address: env.address, pubkey, door, signal: req.raw.signal }
}
