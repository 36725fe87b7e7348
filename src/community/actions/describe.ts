import { z } from 'zod'
import type { ActionSpec, JsonSchema, Route } from '../../nostr/api/spec.ts'
import type { Action } from './define.ts'

export function routeOf({ route }: Pick<Action, 'route'>): Route {
  const [method, path] = route.split(' ') as [Route['method'], string]
  return { method, path }
}

/** An action without its handler. */
export function describeAction(action: Action): ActionSpec {
  const { name, summary, needs, textField } = action
  return {
    name,
    summary,
    ...routeOf(action),
    needs,
    readOnly: action.mode === 'query',
    creates: action.creates ?? false,
    destructive: action.destructive ?? false,
    hasTable: action.table !== undefined,
    textField,
    input: jsonSchemaOf(action.input, 'input'),
    output: jsonSchemaOf(action.output, 'output'),
  }
}

export function jsonSchemaOf(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
  const { $schema, ...json } = z.toJSONSchema(schema, { io, unrepresentable: 'any' })
  return json as JsonSchema
}
