import { actionsByNoun } from '../../src/cli/admin/derived/commands.ts'
import { wordsOf } from '../../src/cli/admin/derived/shape.ts'
import type { ActionSpec } from '../../src/nostr/api/spec.ts'
import { code, paragraphs, table } from './markdown.ts'

const COLUMNS: Record<string, ActionSpec['needs'][]> = {
  'No rank': ['none', 'any'],
  Member: ['member'],
  Mod: ['mod'],
  Admin: ['admin'],
  Owner: ['owner', 'instance'],
}

const INTRODUCTION = `# What each rank may do

Each action is listed under the lowest rank that may call it, and every higher rank may too. This holds by every door:
the console, the [CLI](cli.md), MCP, REST, NIP-86 and events.

- An action may ask for more than its rank. Nobody acts on a key of equal or higher rank, and a channel's own
  permissions decide who reads, writes and manages it. That is why some actions on channels are under "No rank".
- † needs no sign-in. The other actions under "No rank" need a signed-in key that is not banned.
- ‡ needs an owner of the instance, who is an owner of every community.`

export function ranksPage(): string {
  const rows = [...actionsByNoun()].map(([noun, specs]) => [
    code(noun),
    ...Object.values(COLUMNS).map(needs =>
      specs
        .filter(spec => needs.includes(spec.needs))
        .map(labelOf)
        .join(', '),
    ),
  ])
  return paragraphs(INTRODUCTION, table(['Noun', ...Object.keys(COLUMNS)], rows))
}

function labelOf(spec: ActionSpec): string {
  return `${wordsOf(spec).at(-1)}${spec.needs === 'none' ? '†' : spec.needs === 'instance' ? '‡' : ''}`
}
