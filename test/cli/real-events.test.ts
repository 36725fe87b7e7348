import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import type { NostrEvent } from 'nostr-tools'
import { isAddressableKind, isEphemeralKind, isReplaceableKind } from 'nostr-tools/kinds'
import { expect, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { runCli, serveProcess, tempDir } from '../support/process.ts'
import { connect, fetchEvents, idsOf } from './fixtures.ts'

const FILE = fileURLToPath(new URL('../../../shared/data/real-events.json', import.meta.url))

const tagOf = (event: NostrEvent, name: string) => event.tags.find(tag => tag[0] === name)?.[1]

function addressOf(event: NostrEvent) {
  if (isReplaceableKind(event.kind)) return `${event.kind}:${event.pubkey}:`
  return isAddressableKind(event.kind) ? `${event.kind}:${event.pubkey}:${tagOf(event, 'd') ?? ''}` : undefined
}

function replaces(other: NostrEvent, event: NostrEvent) {
  const isNewer = other.created_at > event.created_at || (other.created_at === event.created_at && other.id < event.id)
  return isNewer && addressOf(event) !== undefined && addressOf(other) === addressOf(event)
}

function deletes(other: NostrEvent, event: NostrEvent) {
  const names = ([name, value]: string[]) =>
    name === 'e'
      ? value === event.id
      : name === 'a' && value === addressOf(event) && other.created_at >= event.created_at
  return other.kind === 5 && event.kind !== 5 && other.pubkey === event.pubkey && other.tags.some(names)
}

function survives(event: NostrEvent, all: NostrEvent[]) {
  const isExpired = Number(tagOf(event, 'expiration')) <= unixNow()
  return (
    !isExpired && !isEphemeralKind(event.kind) && !all.some(other => replaces(other, event) || deletes(other, event))
  )
}

test('events of public relays import and come back unchanged to a nostr-tools client', async ({ skip }) => {
  if (!existsSync(FILE)) {
    console.warn(`Skipped: ${FILE} is not here.`)
    skip()
  }
  const all: NostrEvent[] = JSON.parse(readFileSync(FILE, 'utf8'))
  const surviving = all.filter(event => survives(event, all))
  const data = tempDir()
  expect(await runCli(['import', FILE, '--strict', '--data', data])).toMatchObject({ code: 0 })

  const relay = await connect((await serveProcess(['--data', data, '--open'])).wsUrl)
  const served: NostrEvent[] = []
  for (let start = 0; start < all.length; start += 250) {
    served.push(...(await fetchEvents(relay, { ids: idsOf(all.slice(start, start + 250)) })))
  }
  const byId = (events: NostrEvent[]) => Object.fromEntries(events.map(event => [event.id, event]))
  expect(surviving.length).toBeGreaterThan(900)
  expect(byId(served)).toEqual(byId(surviving))
})
