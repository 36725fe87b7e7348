import type { Community } from '../../community/state/model.ts'
import { isAddressDenied } from '../../community/rules/addresses.ts'
import { typesOf, valueFromText, type JsonSchema } from '../../nostr/api/spec.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { decodeText } from '../../nostr/text.ts'
import { parseJsonBody } from '../http/body.ts'
import type { HttpContext } from '../http/context.ts'
import type { DoorParts } from '../parts.ts'

export interface RestInput {
  fields: Record<string, unknown>
  serverId?: string
  isDryRun: boolean
  wantsCsv: boolean
}

/** Gathers an action's fields from the query, the body and the path, each beating the one before. */
export function readInput(c: HttpContext, schema: JsonSchema, body: Buffer, textField?: string): RestInput {
  const { dryRun: _, ...query } = c.req.query()
  const typed = (texts: Record<string, string>): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(texts).map(([name, text]) => [name, valueFromText(schema.properties?.[name], text)]),
    )
  const isText = textField !== undefined && !c.req.header('content-type')?.includes('json')
  const inBody = isText ? { [textField]: decodeText(body) } : parseJsonBody(body)
  // In an edit, null asks to clear a field, so one that cannot be cleared is refused.
  const given = ['PATCH', 'PUT'].includes(c.req.method) ? inBody : withoutBlanks(schema, inBody)
  const { serverId, format, ...fields } = { ...typed(query), ...given, ...typed(c.req.param()) }

  if (serverId != null && typeof serverId !== 'string' && typeof serverId !== 'number') {
    throw new Refusal('invalid', "serverId: must be a community's id or slug")
  }
  const isOwnField = schema.properties?.format !== undefined
  if (!isOwnField && format !== undefined && format !== 'csv' && format !== 'json') {
    throw new Refusal('invalid', 'format: must be json or csv')
  }
  return {
    fields: isOwnField ? { ...fields, format } : fields,
    serverId: serverId == null ? undefined : String(serverId),
    isDryRun: asksForDryRun(c),
    wantsCsv: !isOwnField && format === 'csv',
  }
}

export function asksForDryRun(c: HttpContext): boolean {
  const dryRun = c.req.query('dryRun') ?? 'false'
  if (dryRun !== 'true' && dryRun !== 'false') throw new Refusal('invalid', 'dryRun: must be true or false')
  return dryRun === 'true'
}

/** The community that `serverId` names, or else that of the URL. */
export function communityOf({ instance }: DoorParts, c: HttpContext, serverId: string | undefined): Community {
  const community = serverId === undefined ? c.env.community : instance.find(serverId)
  if (isAddressDenied(community, c.env.address)) throw new Refusal('blocked', 'this address is blocked here')
  return community
}

/** Many clients write null for an optional field that they leave out. */
function withoutBlanks({ properties, required }: JsonSchema, fields: RestInput['fields']): RestInput['fields'] {
  const isBlank = (name: string, value: unknown): boolean => {
    const types = value === null && !required?.includes(name) ? typesOf(properties?.[name] ?? {}) : []
    return types.length > 0 && !types.includes('null')
  }
  return Object.fromEntries(Object.entries(fields).filter(([name, value]) => !isBlank(name, value)))
}
