import { choicesOf } from '../../src/cli/admin/derived/shape.ts'
import { describeSettings } from '../../src/community/settings/describe.ts'
import { typesOf, type JsonSchema } from '../../src/nostr/api/spec.ts'
import { code, paragraphs, prose } from './markdown.ts'

const INTRODUCTION = `# Settings

An owner changes a setting in the console or with the CLI, and the change takes effect at once:

\`\`\`sh
guildhall config get
guildhall config set --relay-name "Tea club" --max-limit 1000
\`\`\`

\`guildhall serve --set max_limit=1000\` or the variable \`GUILDHALL_MAX_LIMIT\` pins a setting, and a pinned setting cannot
be changed while the server runs. Flag beats variable beats stored value beats default. Lists are comma-separated.

Each community has its own settings. Those marked "whole process" are shared, and need an owner of the instance.`

const TYPE_NAMES: Record<string, string> = { string: 'text', boolean: 'true or false', array: 'list' }

type Setting = ReturnType<typeof describeSettings>[number]

export function settingsPage(): string {
  const settings = describeSettings()
  const areas = [...new Set(settings.map(({ area }) => area))]
  const listOf = (area: string): string =>
    settings
      .filter(setting => setting.area === area)
      .map(entryOf)
      .join('\n')
  return paragraphs(
    INTRODUCTION,
    areas.flatMap(area => [`## ${area}`, listOf(area)]),
  )
}

function entryOf({ name, summary, reach, initial, variable, schema }: Setting): string {
  const facts = [
    valuesOf(schema),
    String(initial) === '' ? 'empty by default' : `default ${code(String(initial))}`,
    ...(variable ? [`also from ${code(variable)}`] : []),
    ...(reach === 'process' ? ['whole process'] : []),
  ]
  return `- ${code(name)} (${facts.join('; ')}): ${prose(summary)}`
}

function valuesOf(schema: JsonSchema): string {
  const choices = choicesOf(schema)
  if (choices.length > 0) return choices.map(code).join(', ')
  const { minimum, maximum } = schema
  if (typeof minimum !== 'number') return TYPE_NAMES[typesOf(schema)[0] ?? 'string'] ?? 'number'
  return typeof maximum === 'number' && maximum < 2 ** 31 - 1 ? `${minimum} to ${maximum}` : `${minimum} or more`
}
