import { Resolver } from 'did-resolver'
import { queryProfile, useFetchImplementation } from 'nostr-tools/nip05'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { didServicesTemplate, getResolver, resolveDid, taprootAddressOf } from '../../src/nostr/index.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { replyOf, type Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'

describe.each(ENGINES)('portable identity on %s', engine => {
  let hall: Hall
  let ada: Person
  let did: string
  let path: string
  const get = async (target: string, headers = {}) => replyOf(await fetch(hall.url + target, { headers }))

  beforeAll(async () => {
    hall = await openHall({ engine })
    ada = await hall.member()
    did = `did:nostr:${ada.pubkey}`
    path = `/.well-known/did/nostr/${ada.pubkey}.json`
    const socket = await ada.connect()
    await socket.publish(ada.sign({ kind: 0, content: '{"name":"Ada","about":7}' }))
    await socket.publish(
      ada.sign({
        kind: 3,
        tags: [
          ['p', hall.owner.pubkey],
          ['p', 'junk'],
        ],
      }),
    )
    await socket.publish(
      ada.sign({
        kind: 10002,
        tags: [
          ['r', 'wss://a.example'],
          ['r', 'javascript:1'],
        ],
      }),
    )
    const services = { Messaging: 'https://inbox.example/ada', BitcoinTaprootAddress: taprootAddressOf(ada.pubkey) }
    await ada.act('did.declare', { signedEvent: ada.sign(didServicesTemplate(services)) })
  })
  afterAll(() => hall.close())

  test('a member gets the whole document, and a stranger the key and the declared services', async () => {
    const whole = await hall.owner.http('GET', path)
    expect(whole.headers.get('content-type')).toBe('application/did+json')
    expect(whole.body).toMatchObject({ id: did, profile: { name: 'Ada' }, follows: [`did:nostr:${hall.owner.pubkey}`] })
    expect(whole.body.service.map(({ id }: any) => id)).toEqual([`${did}#relay1`, `${did}#inbox`, `${did}#wallet`])

    const { body, headers } = await get(path)
    expect(body).toEqual({
      ...(await resolveDid(did)),
      service: whole.body.service.slice(1),
      modified: expect.any(String),
    })
    expect(Date.parse(headers.get('last-modified')!)).toBeGreaterThan(0)
    expect((await get(path, { 'if-none-match': headers.get('etag') })).status).toBe(304)
  })

  test('a declaration that loses to the stored one is refused', async () => {
    const signedEvent = ada.sign({ ...didServicesTemplate({}), created_at: 1000 })
    await expect(ada.act('did.declare', { signedEvent })).rejects.toThrow(/409.*newer version/)
  })

  test('the legacy shape has its own contexts, key and relay list', async () => {
    expect((await ada.http('GET', `${path}?format=legacy`)).body).toEqual({
      '@context': ['https://www.w3.org/ns/did/v1', 'https://w3id.org/nostr/context'],
      id: did,
      verificationMethod: [
        { id: `${did}#key1`, type: 'SchnorrVerification2023', controller: did, publicKeyBase16: ada.pubkey },
      ],
      authentication: ['#key1'],
      assertionMethod: ['#key1'],
      service: [
        { id: `${did}#relay`, type: 'Relay', serviceEndpoint: ['wss://a.example/'] },
        { id: `${did}#inbox`, type: 'Messaging', serviceEndpoint: 'https://inbox.example/ada' },
        { id: `${did}#wallet`, type: 'BitcoinTaprootAddress', serviceEndpoint: expect.stringMatching(/^bc1p/) },
      ],
    })
  })

  test('did-resolver resolves offline and from a relay, and says when it cannot', async () => {
    const resolve = (target: string, options = {}) => new Resolver(getResolver(options)).resolve(target)
    expect((await resolve(`${did}#key1`)).didDocument).toEqual(await resolveDid(did))
    const fromRelay = await resolve(did, { relays: [hall.wsUrl], signer: hall.owner })
    expect(fromRelay.didDocument).toEqual((await hall.owner.http('GET', path)).body)
    expect((await resolve(did, { relays: [hall.wsUrl] })).didResolutionMetadata).toMatchObject({
      error: 'internalError',
    })
    expect((await resolve('did:nostr:abc')).didResolutionMetadata).toMatchObject({ error: 'invalidDid' })
  })

  test('bad keys and bad declarations are refused with the cause', async () => {
    expect(await get(`/.well-known/did/nostr/${'0'.repeat(64)}.json`)).toMatchObject({
      status: 400,
      body: { error: /curve/ },
    })
    expect((await get('/.well-known/did/nostr/abc.json')).status).toBe(400)
    const declare = (tag: string[], author = ada) =>
      ada.act('did.declare', { signedEvent: author.sign({ kind: 30078, tags: [['d', 'did:nostr:services'], tag] }) })
    await expect(declare(['service', 'Profile', 'javascript:alert(1)'])).rejects.toThrow(/400.*Profile: must be a URL/)
    await expect(declare(['service', 'BitcoinTaprootAddress', 'bc1pxyz'])).rejects.toThrow(/400.*bc1p…/)
    await expect(declare(['service', 'Other', 'https://x.example'])).rejects.toThrow(/400.*one of Profile/)
    await expect(declare(['t', 'x'], hall.owner)).rejects.toThrow(/403.*signed by the key that sends it/)
  })

  test('a NIP-05 name is one to a member, is never listed, and ends with the membership', async () => {
    const [bo, cy] = [await hall.member(), await hall.member()]
    const lookUp = (name: string) => queryProfile(`${name}@hall.example`)
    useFetchImplementation((url: string) => fetch(url.replace('https://hall.example', hall.url)))
    await bo.act('names.claim', { name: 'first' })
    expect((await bo.act('names.claim', { name: 'Bo' })).address).toBe(`bo@${new URL(hall.url).host}`)
    expect(await lookUp('bo')).toEqual({ pubkey: bo.pubkey, relays: [hall.wsUrl] })
    expect(await lookUp('first')).toBeNull()
    expect((await get('/.well-known/nostr.json')).body.names).toEqual({})

    await cy.act('names.claim', { name: 'cy' })
    await expect(cy.act('names.claim', { name: 'bo' })).rejects.toThrow(/409.*taken/)
    await expect(cy.act('names.claim', { name: 'admin' })).rejects.toThrow(/kept for admins/)
    await expect(cy.act('names.claim', { name: 'c y' })).rejects.toThrow(/400/)
    expect((await cy.act('names.mine')).claim.name).toBe('cy')

    await hall.owner.act('members.kick', { pubkey: bo.pubkey })
    expect(await lookUp('bo')).toBeNull()
    await hall.owner.act('names.remove', { name: 'bo' })
    await cy.act('names.release')
    expect(await hall.owner.act('names.list')).toEqual([])
  })
})
