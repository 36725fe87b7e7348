import { valueFromText, type JsonSchema } from '../../nostr/api/spec.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { decodeText } from '../../nostr/text.ts'
import { parseJsonBody } from '../http/body.ts'
import type { HttpContext } from '../http/context.ts'

export interface RestInput {
  fields: Record<string, unknown>
  serverId?: string
  isDryRun: boolean
  wantsCsv: boolean
}

/** Gathers an action's fields from the query, the body and the path, each beating the one before. */
export function readInput(c: HttpContext, schema: JsonSchema, body: Buffer, textField?: string): RestInput {
  const { dryRun, ...query } = c.req.query()
  const typed = (texts: Record<string, string>): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(texts).map(([name, text]) => [name, valueFromText(schema.properties?.[name], text)]),
    )
  const isText = textField !== undefined && !c.req.header('content-type')?.includes('json')
  const inBody = isText ? { [textField]: decodeText(body) } : parseJsonBody(body)
  const { serverId, format, ...fields } = { ...typed(query), ...inBody, ...typed(c.req.param()) }

  if (serverId != null && typeof serverId !== 'string' && typeof serverId !== 'number') {
    throw new Refusal('invalid', "serverId: must be a community's id or slug")
  }
  if (dryRun !== undefined && dryRun !== 'true' && dryRun !== 'false') {
    throw new Refusal('invalid', 'dryRun: must be true or false')
  }
  const isOwnField = schema.properties?.format !== undefined
  if (!isOwnField && format !== undefined && format !== 'csv' && format !== 'json') {
    throw new Refusal('invalid', 'format: must be json or csv')
  }
  return {
    fields: isOwnField ? { ...fields, format } : fields,
    serverId: serverId == null ? undefined : String(serverId),
    isDryRun: dryRun === 'true',
    wantsCsv: !isOwnField && format === 'csv',
  }
}
