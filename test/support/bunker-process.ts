// A NIP-46 signer that shares no code with our client. `startBunker` runs it.
import * as nip04 from 'nostr-tools/nip04'
import * as nip44 from 'nostr-tools/nip44'
import { finalizeEvent, generateSecretKey, getPublicKey, verifyEvent, type NostrEvent } from 'nostr-tools/pure'
import WebSocket from 'ws'
import type { Behaviour, BunkerCommand } from './bunker.ts'

const [relayUrl = '', userHex = '', secret = ''] = process.argv.slice(2)
const userKey = Uint8Array.from(Buffer.from(userHex, 'hex'))
const transportKey = generateSecretKey()
const clients = new Set<string>()
const held: (() => void)[] = []
let behaviour: Behaviour = {}

const socket = new WebSocket(relayUrl)

function reply(client: string, message: object): void {
  const content = nip44.encrypt(JSON.stringify(message), nip44.getConversationKey(transportKey, client))
  const template = { kind: 24133, created_at: Math.floor(Date.now() / 1000), tags: [['p', client]], content }
  socket.send(JSON.stringify(['EVENT', finalizeEvent(template, transportKey)]))
}

function resultOf(client: string, method: string, [first = '', second = '']: string[]): string {
  if (method === 'connect' && second === secret) clients.add(client)
  if (!clients.has(client)) throw new Error('unknown client')
  if (behaviour.refuses) throw new Error('the user said no')
  switch (method) {
    case 'connect':
      return behaviour.echoesSecret ? secret : 'ack'
    case 'get_public_key':
      return getPublicKey(userKey)
    case 'sign_event':
      return JSON.stringify(finalizeEvent({ ...JSON.parse(first), ...behaviour.alters }, userKey))
    case 'nip04_encrypt':
      return nip04.encrypt(userKey, first, second)
    case 'nip04_decrypt':
      return nip04.decrypt(userKey, first, second)
    case 'nip44_encrypt':
      return nip44.encrypt(second, nip44.getConversationKey(userKey, first))
    case 'nip44_decrypt':
      return nip44.decrypt(second, nip44.getConversationKey(userKey, first))
    case 'switch_relays':
      return JSON.stringify(behaviour.relays ?? null)
    case 'logout':
      clients.delete(client)
      return 'ack'
    default:
      throw new Error(`unknown method ${method}`)
  }
}

function serve({ pubkey: client, content }: NostrEvent): void {
  const { id, method, params } = JSON.parse(nip44.decrypt(content, nip44.getConversationKey(transportKey, client)))
  process.send?.({ method })
  const answer = (): void => {
    try {
      reply(client, { id, result: resultOf(client, method, params) })
    } catch (error) {
      reply(client, { id, error: (error as Error).message })
    }
  }
  if (behaviour.silent) return
  if (!behaviour.authUrl) return answer()
  held.push(answer)
  reply(client, { id, result: 'auth_url', error: behaviour.authUrl })
}

socket.on('open', () =>
  socket.send(JSON.stringify(['REQ', 's', { kinds: [24133], '#p': [getPublicKey(transportKey)] }])),
)
socket.on('message', (data: Buffer) => {
  const [type, , event] = JSON.parse(String(data))
  if (type === 'EOSE') process.send?.({ done: getPublicKey(transportKey) })
  if (type === 'CLOSED') throw new Error(event)
  if (type === 'EVENT' && verifyEvent(event)) serve(event)
})

process.on('disconnect', () => process.exit())
process.on('message', (command: BunkerCommand) => {
  behaviour = command.behaviour ?? behaviour
  if (command.approve) for (const answer of held.splice(0)) answer()
  if (command.scan) {
    const { host: client, searchParams } = new URL(command.scan)
    clients.add(client)
    reply(client, { id: 'scanned', result: searchParams.get('secret') })
  }
  process.send?.({ done: '' })
})
