import { Option, type Command } from 'commander'
import { typesOf, valueFromText, type ActionSpec, type JsonSchema } from '../../../nostr/api/spec.ts'
import { UsageError } from '../../failure.ts'
import { addUnlessTaken } from '../flags.ts'
import type { Input } from '../signing/signing.ts'
import { choicesOf, flagOf, isRequired } from './shape.ts'

const URL_HINT = "; the server's address goes before the noun, or in GUILDHALL_URL"

/** Its value is kept apart, so that a field named `url` is never taken for the server's address. */
class FieldOption extends Option {
  override attributeName(): string {
    return `field:${this.name()}`
  }
}

/** Adds a flag for each field. The record that it gives is filled as the command line is read. */
export function addFieldFlags(command: Command, spec: ActionSpec): Input {
  const values: Input = {}
  for (const [field, schema] of Object.entries(spec.input.properties ?? {})) {
    // The field's own spelling works too.
    for (const flag of new Set([flagOf(field), `--${field}`])) {
      const option = new FieldOption(`${flag} ${placeholderOf(schema)}`, describe(schema, isRequired(spec, field)))
      const choices = isSwitch(schema) ? ['true', 'false'] : choicesOf(schema)
      if (choices.length > 0) option.choices(typesOf(schema).includes('null') ? [...choices, 'null'] : choices)
      addUnlessTaken(command, option.hideHelp(flag !== flagOf(field)))
      command.on(`option:${option.name()}`, (text: string | null) => {
        const value = valueOf(schema, text ?? 'true')
        const earlier = values[field]
        if (earlier === undefined) values[field] = value
        else if (Array.isArray(earlier)) values[field] = earlier.concat(value)
        else throw new UsageError(`${flag} is given twice${field === 'url' ? URL_HINT : ''}`)
      })
    }
  }
  return values
}

function valueOf(schema: JsonSchema, text: string): unknown {
  if (text === 'null' && typesOf(schema).includes('null')) return null
  // A field of any type, such as an event, is given as JSON.
  const isJson = typesOf(schema).length === 0 && /^\s*[[{]/.test(text)
  return valueFromText(isJson ? { type: 'object' } : schema, text)
}

function isSwitch(schema: JsonSchema): boolean {
  return (
    typesOf(schema)
      .filter(type => type !== 'null')
      .join() === 'boolean'
  )
}

function placeholderOf(schema: JsonSchema): string {
  if (isSwitch(schema)) return '[boolean]'
  const names: Record<string, string> = { string: 'text', integer: 'n', number: 'n', array: 'a,b', object: 'json' }
  return `<${names[typesOf(schema)[0] ?? ''] ?? 'value'}>`
}

function describe(schema: JsonSchema, required: boolean): string {
  const text = schema.description ?? schema.anyOf?.find(option => option.description)?.description
  const initial = schema.default !== undefined && `default ${JSON.stringify(schema.default)}`
  return [text, initial, required && 'required'].filter(Boolean).join('; ')
}
