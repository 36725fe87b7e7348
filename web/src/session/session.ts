import { createContext, use } from 'react'
import { isAtLeast } from '../../../src/community/ranks.ts'
import type { OutputOf } from '../../../src/nostr/api/client.ts'
import type { ActionSpec } from '../../../src/nostr/api/spec.ts'
import type { Connection } from './connection.ts'

export type Me = OutputOf<'auth.me'>

/** As for actions: `none` is any visitor, `any` a signed-in key, and `instance` an owner of the instance. */
export type Needs = ActionSpec['needs']

export interface Session extends Connection {
  community: OutputOf<'server.card'>
  /** Nothing for a visitor who has not signed in. */
  me: Me | undefined
  can: (needs: Needs) => boolean
}

export const SessionContext = createContext<Session | undefined>(undefined)

export function useSession(): Session {
  const session = use(SessionContext)
  if (!session) throw new Error('useSession needs a SessionProvider')
  return session
}

export function meets(me: Me | undefined, needs: Needs): boolean {
  if (needs === 'none') return true
  if (!me) return false
  return needs === 'any' || (needs === 'instance' ? me.isInstanceOwner : isAtLeast(me.role ?? undefined, needs))
}
