import fc from 'fast-check'
import { nsecEncode } from 'nostr-tools/nip19'
import { getPublicKey } from 'nostr-tools/pure'
import { expect, test } from 'vitest'
import { NWC, NWCError } from './index.ts'

const SECRET = '07'.repeat(32)
const WALLET = getPublicKey(new Uint8Array(32).fill(9))
const RELAYS = ['wss://a.example/v1?x=1', 'ws://b.example']
const QUERY = `${RELAYS.map(url => `relay=${encodeURIComponent(url)}`).join('&')}&secret=${SECRET}`
const GOOD = `nostr+walletconnect://${WALLET}?${QUERY}`

test.each([
  GOOD,
  `nostr+walletconnect:${WALLET}?${QUERY}&lud16=a%40b.example`,
  ` nostrwalletconnect://${WALLET.toUpperCase()}/?${QUERY}\n`,
  GOOD.replace(SECRET, nsecEncode(Buffer.from(SECRET, 'hex'))),
])('parses form %#', uri => {
  expect(NWC.parseConnectionString(uri)).toEqual({
    walletPubkey: WALLET,
    relayUrl: RELAYS[0],
    relayUrls: RELAYS,
    secret: SECRET,
  })
})

test.each([
  ['https://wallet.example', /must start with/],
  [GOOD.replace(WALLET, 'abc'), /public key/],
  [GOOD.replace(WALLET, 'f'.repeat(64)), /curve/],
  [`nostr+walletconnect://${WALLET}?secret=${SECRET}`, /no relay/],
  [GOOD.replace('wss', 'https'), /each relay/],
  [GOOD.replace(SECRET, '0'.repeat(64)), /secret/],
])('refuses bad string %#', (uri, cause) => {
  expect(() => new NWC(uri)).toThrow(
    expect.objectContaining({ code: 'INVALID_CONNECTION_STRING', message: expect.stringMatching(cause) }),
  )
})

test('a damaged string parses or is refused, and no refusal holds the secret', () => {
  const damage = fc.tuple(fc.nat(GOOD.length), fc.nat(20), fc.string({ unit: 'binary', maxLength: 5 }))
  fc.assert(
    fc.property(damage, ([at, cut, text]) => {
      try {
        expect(NWC.parseConnectionString(GOOD.slice(0, at) + text + GOOD.slice(at + cut)).secret).toMatch(
          /^[0-9a-f]{64}$/,
        )
      } catch (error) {
        expect(error).toBeInstanceOf(NWCError)
        expect(String(error)).not.toContain('070707')
      }
    }),
    { seed: 47, numRuns: Number(process.env.PROPERTY_RUNS ?? 100) },
  )
})
