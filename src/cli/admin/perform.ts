import type { ActionName } from '../../nostr/api/client.ts'
import { pathFieldsOf } from '../../nostr/api/spec.ts'
import { unixNow } from '../../nostr/time.ts'
import { UsageError } from '../failure.ts'
import type { Connection } from './connection.ts'
import type { Operation } from './signing/index.ts'
import type { Input, SigningTools } from './signing/signing.ts'

/** The client's method: a real call, a dry run, or a call for CSV. */
export type Manner = 'call' | 'rehearse' | 'csv'

/** Signs what the action wants signed, and calls it. The input may name a community as `serverId`. */
export async function perform(
  connection: Connection,
  operation: Operation,
  { serverId, ...input }: Input,
  manner: Manner,
): Promise<unknown> {
  checkFields(operation, input)
  if (operation.needs !== 'none') connection.requireIdentity()
  const client = serverId == null ? connection.client : connection.clientOf(serverIdOf(serverId))
  const sign: SigningTools['sign'] = async draft =>
    (await connection.signer()).signEvent({ created_at: unixNow(), ...draft })
  return client[manner](operation.name as ActionName, await signed(operation, input, { client, sign }))
}

/** The server judges values. This catches what it would never see as it was meant. */
export function checkFields({ name, path, input: schema }: Operation, input: Input): void {
  const known = Object.keys(schema.properties ?? {})
  const unknown = Object.keys(input).find(field => field !== 'serverId' && !known.includes(field))
  if (unknown !== undefined && !schema.additionalProperties) {
    const fields = known.length > 20 ? 'see --help' : `its fields: ${known.join(', ') || 'none'}`
    throw new UsageError(`${name} has no field "${unknown}" (${fields})`)
  }
  const isBlank = (field: string): boolean => pathFieldsOf(path).includes(field) && input[field] === ''
  const missing = (schema.required ?? []).filter(field => input[field] === undefined || isBlank(field))
  if (missing.length > 0) throw new UsageError(`${name} needs ${missing.join(' and ')}`)
}

function serverIdOf(value: unknown): string {
  if (typeof value === 'number' || (typeof value === 'string' && value !== '')) return String(value)
  throw new UsageError("serverId must be a community's id or slug")
}

async function signed({ name, signing }: Operation, input: Input, tools: SigningTools): Promise<Input> {
  if (!signing) return input
  const isPlain = (field: string): boolean => Object.hasOwn(signing.fields, field)
  const given = signing.fills.find(field => input[field] !== undefined)
  const clash = Object.keys(input).find(isPlain)
  if (given && clash) throw new UsageError(`${name} takes ${clash} or ${given}, not both`)
  if (given) return input
  const kept = Object.entries(input).filter(([field]) => !isPlain(field))
  return { ...Object.fromEntries(kept), ...(await signing.complete(input, tools)) }
}
