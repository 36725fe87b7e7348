import { hash } from 'node:crypto'
import { isJsonObject } from '../../nostr/event.ts'
import { Refusal } from '../../nostr/refusal.ts'

const DEEPEST_JSON = 64

/** What a NIP-98 `payload` tag must hold. An empty body needs none. */
export function hashOfBody(body: Buffer): string | undefined {
  return body.length > 0 ? hash('sha256', body) : undefined
}

export function parseJsonBody(body: Buffer): Record<string, unknown> {
  if (body.length === 0) return {}
  let value: unknown
  try {
    value = JSON.parse(new TextDecoder().decode(body))
  } catch (error) {
    throw new Refusal('invalid', `the body is not valid JSON: ${(error as Error).message}`)
  }
  if (!isJsonObject(value)) throw new Refusal('invalid', 'the body must be a JSON object')
  requireShallow(value, 'the body')
  return value
}

export function requireShallow(value: unknown, what: string): void {
  if (isDeeperThan(DEEPEST_JSON, value))
    throw new Refusal('invalid', `${what} nests deeper than ${DEEPEST_JSON} levels`)
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some(child => isDeeperThan(levels - 1, child))
}
