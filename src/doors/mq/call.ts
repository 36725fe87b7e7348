import type { Action } from '../../community/actions/define.ts'
import { routeOf } from '../../community/actions/describe.ts'
import type { Caller } from '../../community/actions/runner.ts'
import type { JobParts } from '../../community/jobs.ts'
import { ACTIONS } from '../../features/list.ts'
import { isJsonObject } from '../../nostr/event.ts'
import { Refusal, type RefusalCode } from '../../nostr/refusal.ts'

export type Reply = { action: string | null } & (
  { success: true; data: unknown } | { success: false; error: { code: string; message: string; retryable: boolean } }
)

const BAD_INPUT: readonly RefusalCode[] = ['invalid', 'not-found', 'too-large', 'pow']
const PASSING: readonly RefusalCode[] = ['error', 'rate-limited']

/** Runs `{action, data}` with the sender's rights. */
export async function runCall({ instance, runner }: JobParts, caller: Caller, payload: unknown): Promise<Reply> {
  const { action: name, data = {} } = isJsonObject(payload) ? payload : {}
  if (typeof name !== 'string') return failure(null, new Refusal('invalid', 'the payload must be {action, data}'))
  let action: Action | undefined
  try {
    action = findAction(name)
    return { success: true, action: name, data: await runner.run(action, caller, data) }
  } catch (error) {
    if (error instanceof Refusal) return failure(name, error)
    instance.logger.error({ err: error, action: name }, 'a NostrMQ call failed')
    const message = 'the server could not complete this; its log has the cause'
    // A change was rolled back, but a task may have got part of the way.
    return { success: false, action: name, error: { code: 'error', message, retryable: action?.mode !== 'task' } }
  }
}

export function failure(action: string | null, { code, message }: Refusal): Reply {
  const error = {
    code: BAD_INPUT.includes(code) ? 'ValidationError' : code,
    message,
    retryable: PASSING.includes(code),
  }
  return { success: false, action, error }
}

/** Answering one would start an endless exchange between two servers. */
export function isReply(payload: unknown): boolean {
  return isJsonObject(payload) && typeof payload.success === 'boolean'
}

function findAction(name: string): Action {
  const matches = ACTIONS.filter(action => action.name === name || routeOf(action).path === name)
  const [action] = matches
  if (!action) throw new Refusal('invalid', `there is no action ${JSON.stringify(name.slice(0, 100))}`)
  if (matches.length === 1) return action
  throw new Refusal('invalid', `${name} is the path of ${matches.map(match => match.name).join(' and ')}; name one`)
}
