import { expect, test } from 'vitest'
import { parseSetting } from '../../src/community/settings/values.ts'
import { SETTING_NAMES, SETTINGS } from '../../src/community/settings/declarations.ts'
import { jsonSchemaOf } from '../../src/community/actions/describe.ts'
import { Allowance } from '../../src/runtime/allowance.ts'
import { startHall, type Hall } from '../support/hall.ts'
import { stalledPeer } from './support.ts'

const HEALTH = 'GET /health HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n'
const peerOf = ({ url }: Hall, ...parts: string[]) => stalledPeer({ port: Number(new URL(url).port) }, ...parts)
const answerTo = async (hall: Hall, ...parts: string[]) => (await peerOf(hall, ...parts)).closed

test('an address gets only so many HTTP connections, not counting its WebSockets, unless it is a proxy', async () => {
  const set = { rate_limits_enabled: true, max_http_connections_per_ip: 2 }
  const hall = await startHall({ set })
  for (let sockets = 0; sockets < 3; sockets++) await hall.connect()
  await peerOf(hall)
  expect(await answerTo(hall, HEALTH)).toMatch(/^HTTP\/1.1 200/)
  await peerOf(hall)
  expect(await answerTo(hall)).toMatch(/^HTTP\/1.1 429.*2 HTTP connections/s)

  await hall.restart({ set: { ...set, trusted_proxies: '127.0.0.1' } })
  await Promise.all([peerOf(hall), peerOf(hall)])
  expect(await answerTo(hall, HEALTH)).toMatch(/^HTTP\/1.1 200/)
})

test('at the total, the connection that has been silent longest makes room', async () => {
  const hall = await startHall({ set: { max_http_connections: 2 } })
  const oldest = await peerOf(hall)
  await peerOf(hall)
  expect(await answerTo(hall, HEALTH)).toMatch(/^HTTP\/1.1 200/)
  expect(await oldest.closed).toMatch(/^HTTP\/1.1 503.*as many HTTP connections/s)
})

test('a sender of single bytes is charged for each piece', () => {
  const allowance = new Allowance(100_000)
  const shed: string[] = []
  allowance.hold({ giveWay: () => shed.push('whole') }, 50_000, 1)
  allowance.hold({ giveWay: () => shed.push('dripped') }, 500, 500)
  expect(shed).toEqual(['dripped'])
})

test('every list in the settings has a limit, which a short refusal names', () => {
  const lists = SETTING_NAMES.filter(name => Array.isArray(SETTINGS[name].initial))
  expect(lists.filter(name => !('maxItems' in jsonSchemaOf(SETTINGS[name].schema, 'input')))).toEqual([])
  expect(() => parseSetting('peer_relays', Array(51).fill('wss://relay.example'))).toThrow(/^.{0,200}50 items$/)
})
