import { existsSync, readFileSync } from 'node:fs'
import { expect, test, type TestContext } from 'vitest'
import type { NostrEvent } from '../types.ts'
import { didDocumentOf, fromMultikey, pubkeyOfDid, taprootAddressOf, toMultikey } from './index.ts'

const VECTORS = new URL('../../../../shared/data/did-nostr-vectors.json', import.meta.url)

function vectorsOf(group: string, { skip }: TestContext): any[] {
  skip(!existsSync(VECTORS), 'the did:nostr conformance vectors are not in ../shared/data')
  return JSON.parse(readFileSync(VECTORS, 'utf8')).vectors[group]
}

test('keys become Multikeys and back', context => {
  for (const { input, output } of vectorsOf('key_transformation', context)) {
    expect(toMultikey(input)).toBe(output)
    expect(fromMultikey(output).pubkey).toBe(input.toLowerCase())
  }
  for (const { input, output, parity } of vectorsOf('key_decoding', context)) {
    expect(fromMultikey(input)).toEqual({ pubkey: output, parity })
  }
})

test('each bad key fails with its own code', context => {
  for (const { name, input, error } of vectorsOf('error_cases', context)) {
    const read = () =>
      /hex|_x_/.test(name) ? pubkeyOfDid(`did:nostr:${input}`) : fromMultikey(input, { canonical: true })
    expect(read, name).toThrow(expect.objectContaining({ code: error }))
  }
})

test('documents come out as given, from the events that they imply', context => {
  for (const { input, output } of vectorsOf('did_document_generation', context)) {
    const pubkey = pubkeyOfDid(input)
    const { service, follows, profile, alsoKnownAs, modified } = output
    const event = (kind: number, fields: object): NostrEvent => {
      return {
        id: '',
        sig: '',
        pubkey,
        kind,
        created_at: Date.parse(modified) / 1000,
        tags: [],
        content: '',
        ...fields,
      }
    }
    const events = [
      service && event(10002, { tags: service.map((entry: any) => ['r', entry.serviceEndpoint.replace(/\/$/, '')]) }),
      follows && event(3, { tags: follows.map((did: string) => ['p', did.slice(-64)]) }),
      profile && event(0, { content: JSON.stringify({ ...profile, alsoKnownAs }), created_at: profile.created_at }),
    ]
    expect(didDocumentOf(pubkey, events.filter(Boolean))).toEqual(output)
  }
})

test("the Taproot address is that of BIP-86's first example", () => {
  const internalKey = 'cc8a4bc64d897bddc5fbc2f670f7a8ba0b386779106cf1223c6fc5d7cd6fc115'
  expect(taprootAddressOf(internalKey)).toBe('bc1p5cyxnuxmeuwuvkwfem96lqzszd02n6xdcjrs20cac6yqjjwudpxqkedrcr')
})
