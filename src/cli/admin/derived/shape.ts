import { pathFieldsOf, type ActionSpec, type JsonSchema } from '../../../nostr/api/spec.ts'

/** How an action's input is spread over a command line. */
export interface Shape {
  /** Whether a community may come before the other arguments. */
  takesServer: boolean
  /** Fields, in order. */
  positionals: string[]
  /** The field that `--file` fills. */
  fileField?: string
}

export const NEEDS: Record<ActionSpec['needs'], string> = {
  none: 'no sign-in',
  any: 'any signed-in key',
  member: 'the rank member',
  mod: 'the rank mod',
  admin: 'the rank admin',
  owner: 'the rank owner',
  instance: 'an owner of the instance',
}

export function shapeOf(spec: ActionSpec): Shape {
  const { path, input, textField } = spec
  const inPath = pathFieldsOf(path)
  const takesServer = inPath.every(field => field === 'pubkey')
  // After an optional community, an optional key could not be told from it.
  const takesKey =
    input.properties?.pubkey && !inPath.includes('pubkey') && (isRequired(spec, 'pubkey') || !takesServer)
  const takesIdentity = isRequired(spec, 'npub') && !inPath.includes('npub')
  const keys = [...(takesKey ? ['pubkey'] : []), ...(takesIdentity ? ['npub'] : [])]
  const named = [...inPath, ...keys, ...(textField ? [textField] : [])]
  // Else the word in `server join-mode open` would be taken for a community.
  const rest = Object.entries(input.properties ?? {}).filter(([field]) => ![...named, 'reason'].includes(field))
  const loneChoice = rest.filter(([field, schema]) => rest.length === 1 && isRequired(spec, field) && schema.enum)
  return {
    takesServer,
    positionals: [...named, ...loneChoice.map(([field]) => field)],
    fileField: textField ?? (input.properties?.content && 'content'),
  }
}

export function wordsOf({ name }: ActionSpec): [noun: string, verb?: string] {
  const [noun = '', ...rest] = name.split('.')
  return rest.length === 0 ? [noun] : [noun, rest.join('-')]
}

export function isRequired({ input }: ActionSpec, field: string): boolean {
  return input.required?.includes(field) ?? false
}

export function flagOf(field: string): string {
  return `--${field
    .replace(/([a-z0-9])([A-Z])/g, '$1-$2')
    .replaceAll('_', '-')
    .toLowerCase()}`
}

export function usageOf(spec: ActionSpec): string {
  const { takesServer, positionals } = shapeOf(spec)
  const names = positionals.map(field => {
    if (field === spec.textField) return '<file>'
    return isRequired(spec, field) ? `<${field}>` : `[${field}]`
  })
  return [...(takesServer ? ['[serverId]'] : []), ...names, '[options]'].join(' ')
}

export function choicesOf(schema: JsonSchema): string[] {
  return [schema, ...(schema.anyOf ?? [])].flatMap(option => option.enum ?? []).map(String)
}
