import type { ApiClient } from '../../../nostr/api/client.ts'
import type { JsonSchema } from '../../../nostr/api/spec.ts'
import type { EventTemplate, NostrEvent } from '../../../nostr/types.ts'

export type Input = Record<string, unknown>

export interface SigningTools {
  client: ApiClient
  /** Signs as the user. The time is now, unless one is given. */
  sign: (draft: Omit<EventTemplate, 'created_at'> & { created_at?: number }) => Promise<NostrEvent>
}

/** How the CLI and MCP make the signed events that an action takes, from plain fields. */
export interface Signing {
  /** In place of the action's own. */
  summary?: string
  /** Fields to offer beside the action's own. They are not sent. */
  fields: Record<string, JsonSchema>
  /** The fields that `complete` fills. A caller who gives one of them has signed already, and `complete` is skipped. */
  fills: readonly string[]
  /** Gives the filled fields. */
  complete(input: Input, tools: SigningTools): Promise<Input>
}

/** By the action's name. */
export type Signings = Readonly<Record<string, Signing>>
