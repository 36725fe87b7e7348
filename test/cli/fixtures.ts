import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Filter, NostrEvent } from 'nostr-tools'
import { finalizeEvent, generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { Relay, useWebSocketImplementation } from 'nostr-tools/relay'
import { expect, onTestFinished } from 'vitest'
import WebSocket from 'ws'
import { unixNow } from '../../src/nostr/time.ts'
import { runCli, tempDir } from '../support/process.ts'

useWebSocketImplementation(WebSocket)

const PATIENCE_MS = 100_000

export function newKey() {
  const secret = generateSecretKey()
  return { secret, pubkey: getPublicKey(secret) }
}

export const author = newKey()

/** A signed event as plain data, without the mark that tells nostr-tools to skip its check. */
export function note(content: string, fields: Partial<NostrEvent> = {}, secret = author.secret): NostrEvent {
  const template = { kind: 1, tags: [], created_at: unixNow(), content, ...fields }
  return structuredClone(finalizeEvent(template, secret))
}

export function jsonLines(events: unknown[]) {
  return events.map(event => `${JSON.stringify(event)}\n`).join('')
}

export function fileWith(content: string | Uint8Array) {
  const path = join(tempDir(), 'input')
  writeFileSync(path, content)
  return path
}

export async function dataWith(events: NostrEvent[]) {
  const data = join(tempDir(), 'data')
  const result = await runCli(['import', '-', '--strict', '--data', data], { input: jsonLines(events) })
  expect(result).toMatchObject({ code: 0 })
  return data
}

/** What the folder holds, without the lists that the relay itself signs. */
export async function exported(data: string, pubkey = author.pubkey): Promise<NostrEvent[]> {
  const { code, stdout, stderr } = await runCli(['export', '--data', data])
  expect(code, stderr).toBe(0)
  const events = stdout.split('\n').flatMap(line => (line ? [JSON.parse(line)] : []))
  return events.filter(event => event.pubkey === pubkey)
}

export function idsOf(events: NostrEvent[]) {
  return events.map(event => event.id).sort()
}

export async function connect(url: string) {
  const relay = await Relay.connect(url)
  relay.publishTimeout = relay.baseEoseTimeout = PATIENCE_MS
  onTestFinished(() => relay.close())
  return relay
}

export function fetchEvents(relay: Relay, filter: Filter) {
  return new Promise<NostrEvent[]>((resolve, reject) => {
    const events: NostrEvent[] = []
    const subscription = relay.subscribe([filter], {
      onevent: event => events.push(structuredClone(event)),
      onclose: reason => reject(new Error(reason)),
      oneose() {
        resolve(events)
        subscription.close()
      },
    })
  })
}
