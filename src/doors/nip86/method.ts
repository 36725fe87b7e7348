import type { z } from 'zod'
import type { Action, Need } from '../../community/actions/define.ts'

/** A NIP-86 method is an action under another name. */
export interface Method {
  action: Action
  /** For `supportedmethods`, where the action asks more for this input than it declares. */
  needs?: Need
  input: (params: unknown[]) => unknown
  result: (output: unknown) => unknown
}

/** The result is `true` unless one is given. */
export function method<Input extends z.ZodObject, Output extends z.ZodType>(
  action: Action<Input, Output>,
  input: (params: unknown[]) => unknown,
  result: (output: z.output<Output>) => unknown = () => true,
): Method {
  return { action, input, result: result as Method['result'] }
}
