import type { Tool } from '@modelcontextprotocol/sdk/types.js'
import type { OutputOf } from '../../nostr/api/client.ts'
import type { ActionSpec } from '../../nostr/api/spec.ts'

export type Standing = OutputOf<'auth.me'>

const LADDER: ActionSpec['needs'][] = ['none', 'any', 'member', 'mod', 'admin', 'owner', 'instance']

const SERVER_ID = { type: 'string', description: 'Another community, by id or slug' }
const DRY_RUN = { type: 'boolean', description: 'Report what would change, and change nothing' }

/** This only keeps the list short. The server decides each call. */
export function isWithinReach({ needs }: ActionSpec, { role, isInstanceOwner, banned }: Standing): boolean {
  const reach = isInstanceOwner ? 'instance' : banned ? 'none' : (role ?? 'any')
  return LADDER.indexOf(needs) <= LADDER.indexOf(reach)
}

export function toolNameOf({ name }: ActionSpec): string {
  return name.replace(/[.-]/g, '_')
}

export function toolOf(action: ActionSpec): Tool {
  const { summary, input, readOnly, destructive } = action
  const properties = { ...input.properties, serverId: SERVER_ID, ...(!readOnly && { dryRun: DRY_RUN }) }
  return {
    name: toolNameOf(action),
    description: summary,
    inputSchema: { ...input, type: 'object', properties },
    annotations: { readOnlyHint: readOnly, destructiveHint: destructive },
  }
}
