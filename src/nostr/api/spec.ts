export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /** A `:name` segment is a field of the input. */
  path: string
}

/** The part of JSON Schema that the actions use. */
export interface JsonSchema {
  type?: string | string[]
  description?: string
  properties?: Record<string, JsonSchema>
  required?: string[]
  additionalProperties?: JsonSchema | boolean
  items?: JsonSchema
  prefixItems?: JsonSchema[]
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  enum?: unknown[]
  const?: unknown
  default?: unknown
  [keyword: string]: unknown
}

/** What clients know of an action. */
export interface ActionSpec extends Route {
  name: string
  summary: string
  needs: 'none' | 'any' | 'member' | 'mod' | 'admin' | 'owner' | 'instance'
  readOnly: boolean
  creates: boolean
  destructive: boolean
  /** Whether `?format=csv` works. */
  hasTable: boolean
  /** The field that takes a body which is not JSON. */
  textField?: string
  input: JsonSchema
  output: JsonSchema
}

export function pathFieldsOf(path: string): string[] {
  return path.split('/').flatMap(segment => (segment.startsWith(':') ? [segment.slice(1)] : []))
}

/** The types that a value may have. */
export function typesOf({ type = [], anyOf = [], oneOf = [] }: JsonSchema): string[] {
  return [...[type].flat(), ...[...anyOf, ...oneOf].flatMap(typesOf)]
}

/** A field's value from the text of a query or a flag. Text that does not fit is left for the server to refuse. */
export function valueFromText(schema: JsonSchema | undefined, text: string): unknown {
  const types = schema ? typesOf(schema) : []
  if (types.length === 0 || types.includes('string')) return text
  if (types.includes('array') && !text.startsWith('[')) {
    const items = [schema, ...(schema?.anyOf ?? [])].find(option => option?.items)?.items
    return text === '' ? [] : text.split(',').map(item => valueFromText(items, item.trim()))
  }
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}
