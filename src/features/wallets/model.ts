import type { SerializedOutputData } from '@cashu/cashu-ts'
import type { ChangeContext, Context } from '../../community/actions/define.ts'
import type { Tables } from '../../storage/tables.ts'

export const UNIT = 'sat'

/** An action's context is one. Inside a transaction `db` is that transaction. */
export type Place = Pick<Context, 'instance' | 'site' | 'community' | 'db'>

/** Opens a transaction, as a task's `commit` and `step` do. */
export type Transact = <T>(work: (context: ChangeContext) => Promise<T>) => Promise<T>

export type Wallet = Tables['wallets']

export interface Proof {
  /** Its keyset. */
  id: string
  amount: number
  secret: string
  C: string
  witness?: string
}

/** A proof with the name by which its mint reports on it. */
export type NamedProof = Proof & { y: string }

/** An output that the seed gives again (NUT-13). An amount of zero leaves the amount to the mint. */
export interface Slot {
  keyset: string
  counter: number
  amount: number
}

/** All that it takes to repeat an operation's request, or to recover its reply. */
export interface Journal {
  inputs: NamedProof[]
  /** Outputs that stay in the wallet. */
  kept: Slot[]
  /** Outputs that go into a token. They are random, so that a restore never counts what was given away. */
  given: SerializedOutputData[]
  lockedTo?: string
  quote?: string
  invoice?: string
  /** When an invoice of the mint expires by its own word, for a mint that names no time. */
  expiresAt?: number
  /** The mint has said that it is paying the invoice, so the request is never repeated. */
  wasAccepted?: boolean
  nutzap?: { id: string; sender: string }
  encodedToken?: string
  preimage?: string
}

export type Operation = Omit<Tables['wallet_operations'], 'sealed_journal'> & { journal: Journal }

export function sumOf(items: readonly { amount: number }[]): number {
  return items.reduce((sum, { amount }) => sum + amount, 0)
}

/** The columns that pick a wallet's rows. */
export function keyOf({ community_id, identity }: Pick<Wallet, 'community_id' | 'identity'>): {
  community_id: number
  identity: string
} {
  return { community_id, identity }
}

export function inBatches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size))
}
