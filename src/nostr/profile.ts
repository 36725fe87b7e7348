import { isJsonObject } from './event.ts'
import type { NostrEvent } from './types.ts'

/** The fields of a kind 0 event. Nothing if its content is not a JSON object. */
export function profileFieldsOf(event: Pick<NostrEvent, 'content'> | undefined): Record<string, unknown> | undefined {
  try {
    const fields: unknown = JSON.parse(event?.content ?? '')
    return isJsonObject(fields) ? fields : undefined
  } catch {
    return undefined
  }
}
