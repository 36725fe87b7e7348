import type { Action } from '../../community/actions/define.ts'
import { jsonSchemaOf, routeOf } from '../../community/actions/describe.ts'
import { MOST_ITEMS } from '../../community/actions/fields.ts'
import { ACTIONS } from '../../features/list.ts'
import { pathFieldsOf, type JsonSchema } from '../../nostr/api/spec.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { LARGEST_BODY, readBody } from '../../runtime/request-body.ts'
import { hashOfBody } from '../http/body.ts'
import { callerOf, type App, type HttpContext } from '../http/context.ts'
import { identify } from '../http/identity.ts'
import type { DoorParts } from '../parts.ts'
import { communityOf, readInput } from './input.ts'

const LARGEST_TEXT_BODY = 8 * LARGEST_BODY

/** A route for each action. */
export function mountRest(app: App, parts: DoorParts): void {
  // A fixed segment goes first, so that /members/export is not taken for /members/:pubkey.
  const byParameters = (action: Action): number => pathFieldsOf(routeOf(action).path).length
  for (const action of ACTIONS.toSorted((a, b) => byParameters(a) - byParameters(b))) {
    const { method, path } = routeOf(action)
    let schema: JsonSchema | undefined
    app.on(method, path, c => answer(parts, c, action, (schema ??= jsonSchemaOf(action.input, 'input'))))
  }
}

async function answer(parts: DoorParts, c: HttpContext, action: Action, schema: JsonSchema): Promise<Response> {
  const { runner } = parts
  const body = await readBody(c.req.raw, action.textField ? LARGEST_TEXT_BODY : LARGEST_BODY)
  const pubkey = await identify(parts, c, { bodyHash: hashOfBody(body), isWrite: action.mode !== 'query' })
  const { fields, serverId, isDryRun, wantsCsv } = readInput(c, schema, body, action.textField)
  const caller = { ...callerOf(c, pubkey), community: communityOf(parts, c, serverId) }

  if (isDryRun) return c.json(await runner.rehearse(action, caller, fields))
  if (!wantsCsv) return c.json(await runner.run(action, caller, fields), action.creates ? 201 : 200)
  if (!action.table) throw new Refusal('invalid', `format: ${action.name} has no CSV form`)
  // A file cannot say that there is more, so it holds everything.
  const result = await runner.run(action, caller, schema.properties?.limit ? { limit: MOST_ITEMS, ...fields } : fields)
  const { toCsv } = await import('./csv.ts')
  return c.body(toCsv(action.table(result)), 200, {
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': `attachment; filename="${action.name.replace('.', '-')}.csv"`,
  })
}
