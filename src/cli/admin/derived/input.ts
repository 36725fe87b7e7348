import { valueFromText, type ActionSpec } from '../../../nostr/api/spec.ts'
import { UsageError } from '../../failure.ts'
import { readJson, readText } from '../files.ts'
import type { Input } from '../signing/signing.ts'
import { shapeOf, usageOf, wordsOf } from './shape.ts'

export interface InputFlags {
  payload?: string
  patch?: string
  file?: string
}

/** An action's input, from the payload, the field flags and the arguments. */
export async function gatherInput(spec: ActionSpec, args: string[], fields: Input, flags: InputFlags): Promise<Input> {
  const { takesServer, positionals, fileField } = shapeOf(spec)
  const input = { ...(await readPayload('--payload', flags.payload)), ...(await readPayload('--patch', flags.patch)) }
  Object.assign(input, fields)
  if (fileField && flags.file !== undefined) {
    if (fileField in fields) throw new UsageError(`give ${fileField} or --file, not both`)
    const text = await readText({ source: '--file', value: flags.file }, { mayGuess: fileField === spec.textField })
    // Clients know only LF: they show no break for a CR, and miss the language of a code block.
    input[fileField] = text.replace(/\r\n?/g, '\n')
  }

  const open = positionals.filter(field => input[field] === undefined)
  const slots = takesServer && args.length > open.length ? ['serverId', ...open] : open
  if (args.length > slots.length) {
    throw new UsageError(`too many arguments; usage: guildhall ${wordsOf(spec).join(' ')} ${usageOf(spec)}`)
  }
  for (const [index, field] of slots.entries()) {
    const value = args[index]
    if (value === undefined) break
    input[field] =
      field === spec.textField
        ? await readText({ source: 'the file', value }, { mayGuess: true })
        : valueFromText(spec.input.properties?.[field], value)
  }
  return input
}

async function readPayload(source: string, value: string | undefined): Promise<Input> {
  const payload = value === undefined ? {} : await readJson({ source, value })
  if (typeof payload === 'object' && payload !== null && !Array.isArray(payload)) return { ...payload }
  throw new UsageError(`${source} must be a JSON object, such as {"name": "releases"}`)
}
