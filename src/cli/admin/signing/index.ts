import type { ActionSpec } from '../../../nostr/api/spec.ts'
import type { Signing, Signings } from './signing.ts'

/** One file for each noun. Help loads it too, so it imports anything heavy inside `complete`. */
const NOUNS: Record<string, () => Promise<{ signings: Signings }>> = {
  badges: () => import('./badges.ts'),
  calendar: () => import('./calendar.ts'),
  channels: () => import('./channels.ts'),
  inbox: () => import('./inbox.ts'),
  did: () => import('./did.ts'),
}

/** An action as the CLI and MCP offer it. */
export interface Operation extends ActionSpec {
  signing?: Signing
}

export async function operationOf(spec: ActionSpec): Promise<Operation> {
  const [noun = ''] = spec.name.split('.')
  const signing = (await NOUNS[noun]?.())?.signings[spec.name]
  if (!signing) return spec
  const input = {
    ...spec.input,
    properties: { ...signing.fields, ...spec.input.properties },
    required: spec.input.required?.filter(field => !signing.fills.includes(field)),
  }
  return { ...spec, summary: signing.summary ?? spec.summary, input, signing }
}
