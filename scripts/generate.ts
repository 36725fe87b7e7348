// Writes the handler-free forms of the action list, for the library's client and for the CLI.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { describeAction } from '../src/community/actions/describe.ts'
import { ACTIONS } from '../src/features/list.ts'
import type { JsonSchema } from '../src/nostr/api/spec.ts'

const NOTICE = '// Made from the action list by scripts/generate.ts.\n'

function typeOf(schema: JsonSchema): string {
  if (Array.isArray(schema.type)) return typeOf({ anyOf: schema.type.map(type => ({ ...schema, type })) })
  const options = schema.anyOf ?? schema.oneOf
  if (options) return `(${options.map(typeOf).join(' | ')})`
  if (schema.enum) return `(${schema.enum.map(value => JSON.stringify(value)).join(' | ')})`
  if ('const' in schema) return JSON.stringify(schema.const)
  if (schema.prefixItems) return `[${schema.prefixItems.map(typeOf).join(', ')}]`
  if (schema.type === 'array') return `${typeOf(schema.items ?? {})}[]`
  if (schema.type === 'object') return objectTypeOf(schema)
  return schema.type === 'integer' ? 'number' : (schema.type ?? 'unknown')
}

function objectTypeOf({ properties = {}, required = [], additionalProperties }: JsonSchema): string {
  const fields = Object.entries(properties).map(
    ([name, field]) => `${JSON.stringify(name)}${required.includes(name) ? '' : '?'}: ${typeOf(field)}`,
  )
  if (typeof additionalProperties === 'object') fields.push(`[field: string]: ${typeOf(additionalProperties)}`)
  return fields.length > 0 ? `{ ${fields.join('; ')} }` : 'object'
}

function write(path: string, code: string): void {
  const url = new URL(`../${path}`, import.meta.url)
  mkdirSync(new URL('.', url), { recursive: true })
  if (!existsSync(url) || readFileSync(url, 'utf8') !== NOTICE + code) writeFileSync(url, NOTICE + code)
}

const specs = ACTIONS.map(describeAction)
const routes = specs.map(({ name, method, path }) => `  '${name}': { method: '${method}', path: '${path}' },`)
const types = specs.map(
  ({ name, summary, input, output }) =>
    `  /** ${summary} */\n  '${name}': {\n    input: ${typeOf(input)}\n    output: ${typeOf(output)}\n  }`,
)

write(
  'src/nostr/api/actions.generated.ts',
  `export const ROUTES = {\n${routes.join('\n')}\n} as const\n\nexport interface ActionTypes {\n${types.join('\n')}\n}\n`,
)
write(
  'src/cli/admin/manifest.generated.ts',
  `import type { ActionSpec } from '../../nostr/api/spec.ts'\n\n` +
    `export const MANIFEST = JSON.parse(${JSON.stringify(JSON.stringify(specs))}) as readonly ActionSpec[]\n`,
)
