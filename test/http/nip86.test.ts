import { describe, expect, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import { ENGINES } from '../support/storage.ts'

describe.each(ENGINES)('NIP-86 on %s', engine => {
  test('an admitted key publishes and reads, and a ban ends its feed at once', async () => {
    const hall = await startHall({ engine })
    const ada = hall.stranger()
    const socket = await ada.connect()
    expect((await socket.publish(ada.sign())).reason).toMatch(/^restricted: only members/)

    expect((await hall.owner.rpc('allowpubkey', ada.pubkey)).body).toEqual({ result: true })
    const note = ada.sign({ content: 'hello' })
    expect(await socket.publish(note)).toEqual({ ok: true, reason: '' })
    expect((await socket.subscribe('feed', { kinds: [1] })).events).toEqual([note])
    expect((await hall.owner.rpc('listallowedpubkeys')).body.result).toContainEqual({ pubkey: ada.pubkey })

    await hall.owner.rpc('banpubkey', ada.npub, 'spam')
    await socket.closed
    await expect(ada.connect()).rejects.toThrow()
    expect((await hall.owner.rpc('listbannedpubkeys')).body.result).toEqual([{ pubkey: ada.pubkey, reason: 'spam' }])
    expect((await hall.owner.act('audit.list')).actions[0]).toMatchObject({
      actorPubkey: hall.owner.pubkey,
      action: 'members.ban',
      targetPubkey: ada.pubkey,
      reason: 'spam',
      door: 'nip86',
    })

    await hall.owner.rpc('allowpubkey', ada.pubkey, null)
    expect(await (await ada.connect()).query({ kinds: [1] })).toEqual([note])
  })

  test('rules on events and kinds hold, and can be lifted', async () => {
    const hall = await startHall({ engine })
    const ada = await hall.member()
    const socket = await ada.connect()
    const note = ada.sign()
    await socket.publish(note)

    await hall.owner.rpc('banevent', note.id, 'rude')
    expect(await socket.query({ ids: [note.id] })).toEqual([])
    expect((await hall.owner.rpc('listbannedevents')).body.result).toEqual([{ id: note.id, reason: 'rude' }])
    await hall.owner.rpc('allowevent', note.id)
    expect(await socket.query({ ids: [note.id] })).toEqual([note])

    await hall.owner.rpc('disallowkind', 7)
    expect((await socket.publish(ada.sign({ kind: 7 }))).reason).toBe('blocked: kind 7 is not accepted here')
    await hall.owner.rpc('allowkind', 7)
    expect((await hall.owner.rpc('listallowedkinds')).body.result).toEqual([7])
    expect((await socket.publish(ada.sign({ kind: 7 }))).ok).toBe(true)
    expect((await socket.publish(ada.sign({ content: 'more' }))).reason).toBe(
      'blocked: kind 1 is not on the allow list',
    )
  })
})

test('an address is blocked as the trusted proxy names it', async () => {
  const hall = await startHall({ set: { trusted_proxies: '127.0.0.1' } })
  const from = async (chain: string) =>
    (await fetch(`${hall.url}/api/server`, { headers: { 'x-forwarded-for': chain } })).status
  await hall.owner.rpc('blockip', '203.0.113.0/24', 'flood')
  expect((await hall.owner.rpc('listblockedips')).body.result).toEqual([{ ip: '203.0.113.0/24', reason: 'flood' }])
  expect(await from('203.0.113.9')).toBe(403)
  expect(await from('198.51.100.1, 203.0.113.9')).toBe(403)
  expect(await from('203.0.113.9, 198.51.100.1')).toBe(200)

  await hall.restart({ set: {} })
  expect(await from('203.0.113.9')).toBe(200)
  await hall.owner.rpc('unblockip', '203.0.113.0/24')
  expect((await hall.owner.rpc('listblockedips')).body.result).toEqual([])
  expect((await hall.owner.rpc('blockip', '127.0.0.1')).body.error).toMatch(/your own address/)
})

test('the methods are listed for each caller', async () => {
  const hall = await startHall()
  const methodsOf = async (person = hall.stranger()) => (await person.rpc('supportedmethods')).body.result
  expect(await methodsOf()).toEqual([])
  expect(await methodsOf(await hall.member())).toEqual([])
  const admin = await hall.member('admin')
  expect(await methodsOf(admin)).toContain('banpubkey')
  expect(await methodsOf(admin)).not.toContain('changerelayname')
  expect((await admin.rpc('changerelayname', 'Mine')).status).toBe(403)
  expect(await methodsOf(hall.owner)).toContain('changerelayname')
})

test('a new name shows in NIP-11 and getinfo, unless a flag pins it', async () => {
  const hall = await startHall()
  await hall.owner.rpc('changerelayname', 'The Forge')
  await hall.owner.rpc('changerelaydescription', 'Smiths')
  await hall.owner.rpc('changerelayicon', 'https://forge.example/icon.png')
  const document = await (await fetch(hall.url, { headers: { accept: 'application/nostr+json' } })).json()
  expect(document).toMatchObject({ name: 'The Forge', description: 'Smiths', icon: 'https://forge.example/icon.png' })
  expect((await hall.owner.rpc('getinfo')).body.result).toEqual(document)

  await hall.restart({ set: { relay_name: 'Pinned' } })
  expect((await hall.owner.rpc('changerelayname', 'Other')).body.error).toMatch(/pinned by --set relay_name/)
})

test('a bad call is refused with its cause', async () => {
  const hall = await startHall()
  const unsigned = await fetch(hall.url, { method: 'POST', body: '{"method":"supportedmethods","params":[]}' })
  expect(unsigned.status).toBe(401)
  expect((await hall.owner.rpc('toString')).body.error).toMatch(/no method "toString"/)
  expect((await hall.owner.rpc('banpubkey', 'nobody')).body.error).toMatch(/^pubkey: must be a public key/)
  expect((await hall.owner.http('POST', '/', { method: 'banpubkey', params: 1 })).body.error).toMatch(/^params/)
  expect((await hall.owner.http('POST', '/', '{')).body.error).toMatch(/not valid JSON/)
})
