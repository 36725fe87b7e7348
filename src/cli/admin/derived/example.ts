import { typesOf, type JsonSchema } from '../../../nostr/api/spec.ts'
import type { Operation } from '../signing/index.ts'
import { choicesOf, flagOf, isRequired, shapeOf, wordsOf } from './shape.ts'

/** By the field's name. The first match counts. */
const SAMPLES: [RegExp, string][] = [
  [/pubkeys?$|^npubs?$|^recipients$/i, 'npub1…'],
  [/^(name|relay_name|slug)$/, 'releases'],
  [/^(content|message|description|about)$/, '"Version 2 is out"'],
  [/url$|^(icon|banner|image|picture)$/i, 'https://example.com/file'],
]

/** A command line with what the action cannot do without. */
export function exampleOf(operation: Operation): string {
  const { input, method, textField, signing } = operation
  const { positionals } = shapeOf(operation)
  const fields = Object.entries(input.properties ?? {})
  const others = fields.filter(([field]) => !positionals.includes(field))
  const required = others.filter(([field]) => isRequired(operation, field))
  const wantsOne = required.length === 0 && (method === 'PATCH' || method === 'PUT' || signing !== undefined)
  const flags = (wantsOne ? others.filter(([field]) => field !== 'reason').slice(0, 1) : required).map(
    ([field, schema]) => `${flagOf(field)} ${sampleOf(field, schema)}`,
  )
  const values = positionals.map(field =>
    field === textField ? 'list.csv' : sampleOf(field, input.properties?.[field] ?? {}),
  )
  return ['guildhall', ...wordsOf(operation), ...values, ...flags].join(' ')
}

function sampleOf(field: string, schema: JsonSchema): string {
  const [type] = typesOf(schema)
  const named = choicesOf(schema)[0] ?? SAMPLES.find(([pattern]) => pattern.test(field))?.[1]
  if (named) return named
  if (type === 'integer' || type === 'number') return String(Math.max(1, Number(schema.minimum ?? 1)))
  if (type === 'boolean') return 'true'
  return type === 'object' ? "'{…}'" : flagOf(field).slice(2).replaceAll('-', '_').toUpperCase()
}
