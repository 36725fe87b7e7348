import sharp from 'sharp'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { badgeAward, badgeDefinition, badgeRevocation, withBadgeOrder, withoutBadge } from '../../src/nostr/index.ts'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'
import { accept, give, held, pairTags, revoke, shownOn, signedList } from './support.ts'

const OFF_CURVE = 'eefdea4cdb677750a420fee807eacf21eb9898ae79b9768766e4faa04a2d4a34'

describe.each(ENGINES)('badges on %s', engine => {
  let hall: Hall
  let issuer: Person
  beforeAll(async () => {
    hall = await openHall({ engine })
    issuer = await hall.member()
    await (await issuer.connect()).publish(issuer.sign({ kind: 0, content: '{"name":"Ida","about":7}' }))
  })
  afterAll(() => hall.close())

  test('a badge goes from the inbox to the profile, and away with its award', async () => {
    const [ann, bob] = [await hall.member(), await hall.member()]
    const badge = await give(issuer, [ann, bob, ann])
    expect(badge).toMatchObject({ success: true, verified_relays: 1, recipients_count: 2 })
    const expected = { ...held(badge), badge_name: 'Bravery', issuer_npub: issuer.npub, issuer_name: 'Ida' }
    expect(await ann.act('inbox.pending')).toMatchObject([expected])
    expect(await shownOn(ann, bob)).toEqual([])

    await accept(ann, badge)
    expect(await ann.act('inbox.pending')).toEqual([])
    expect(await ann.act('inbox.accepted')).toMatchObject([expected])
    expect(await (await bob.connect()).count({ authors: [ann.pubkey], kinds: [10008, 30008] })).toBe(2)
    const owners = () => bob.act('badges.owners', { a_tag: badge.a_tag })
    expect(await owners()).toMatchObject({ total: 1, owners: [{ npub: ann.npub }], badge_info: { name: 'Bravery' } })
    expect(await bob.act('profile.get', { pubkey: issuer.npub })).toMatchObject({ name: 'Ida', about: '' })

    await expect(revoke(bob, badge)).rejects.toThrow(/403.*only the issuer/)
    await revoke(issuer, badge)
    expect([await shownOn(ann), await bob.act('inbox.pending'), (await owners()).owners]).toEqual([[], [], []])
    await expect(accept(bob, badge)).rejects.toThrow(/404.*revoked/)
  })

  test('ordering and removing keep the rest of the list, and a list that drops a badge is refused', async () => {
    const ann = await hall.member()
    const foreign = pairTags({ a_tag: `30009:${'1'.repeat(64)}:far`, award_event_id: '2'.repeat(64) })
    await (await ann.connect()).publish(ann.sign({ kind: 10008, tags: foreign }))
    const [one, two] = [await give(issuer, [ann], { name: 'One' }), await give(issuer, [ann], { name: 'Two' })]
    await accept(ann, one)
    const short = ann.sign({ kind: 10008, tags: pairTags(two), created_at: unixNow() + 30 })
    await expect(ann.act('inbox.accept', { ...held(two), signed_event: short })).rejects.toThrow(/409.*would drop/)
    const old = ann.sign({
      kind: 30008,
      tags: [['d', 'profile_badges'], ...pairTags(one), ...pairTags(two)],
      created_at: 5,
    })
    await expect(ann.act('inbox.accept', { ...held(two), signed_event: old })).rejects.toThrow(/409.*newer list/)
    await accept(ann, two)

    const award_event_ids = [two.award_event_id]
    await ann.act('inbox.order', {
      award_event_ids,
      ...(await signedList(ann, list => withBadgeOrder(list, award_event_ids))),
    })
    expect(await shownOn(ann)).toEqual(['Two', 'One'])
    await ann.act('inbox.remove', { ...held(two), ...(await signedList(ann, list => withoutBadge(list, two.a_tag))) })
    expect((await ann.act('inbox.list')).tags).toEqual([...foreign, ...pairTags(one)])
    expect(await ann.act('inbox.pending')).toMatchObject([held(two)])
  })

  test('the newer list wins, whichever its kind', async () => {
    const ann = await hall.member()
    const badge = await give(issuer, [ann])
    const socket = await ann.connect()
    const tags = [['d', 'profile_badges'], ...pairTags(badge)]
    await socket.publish(ann.sign({ kind: 30008, tags, created_at: 100 }))
    expect(await shownOn(ann)).toEqual(['Bravery'])
    await socket.publish(ann.sign({ kind: 10008, created_at: 200 }))
    await socket.publish(ann.sign({ kind: 30008, tags: [['d', 'a set'], ...pairTags(badge)], created_at: 300 }))
    expect([await shownOn(ann), (await ann.act('badges.owners', { a_tag: badge.a_tag })).total]).toEqual([[], 0])
    await socket.publish(ann.sign({ kind: 30008, tags, created_at: 300 }))
    expect(await shownOn(ann)).toEqual(['Bravery'])
  })

  test('an award by another key, to another person or of another badge shows nothing', async () => {
    const [ann, eve] = [await hall.member(), await hall.member()]
    const [hers, lesser] = [await give(issuer, [ann]), await give(issuer, [eve], { name: 'Lesser' })]
    const forged = eve.sign(badgeAward(hers.a_tag, [eve.pubkey]))
    const tags = [forged.id, hers.award_event_id, lesser.award_event_id].flatMap(id =>
      pairTags({ ...hers, award_event_id: id }),
    )
    const socket = await eve.connect()
    for (const event of [forged, eve.sign({ kind: 10008, tags })]) expect((await socket.publish(event)).ok).toBe(true)
    expect(await shownOn(eve)).toEqual([])
    expect(await eve.act('inbox.pending')).toMatchObject([{ badge_name: 'Lesser' }])
    expect((await eve.act('badges.owners', { a_tag: hers.a_tag })).total).toBe(0)
  })

  test('someone who is no member sees and accepts their own badge, and nothing else', async () => {
    const [guest, other] = [hall.stranger(), hall.stranger()]
    const badge = await give(issuer, [guest])
    expect(await guest.act('inbox.pending')).toMatchObject([held(badge)])
    await accept(guest, badge)
    expect(await shownOn(guest, issuer)).toEqual(['Bravery'])
    await expect(shownOn(guest, other)).rejects.toThrow('403')
    await expect(guest.act('badges.list')).rejects.toThrow('403')
    await expect(guest.act('badges.owners', { a_tag: badge.a_tag })).rejects.toThrow('403')
    await expect(give(guest, [other])).rejects.toThrow('403')
    await expect(
      other.act('inbox.remove', { ...held(badge), signed_event: other.sign({ kind: 10008 }) }),
    ).rejects.toThrow('403')
    expect((await fetch(`${hall.url}/api/v1/profile/${guest.npub}/badges`)).status).toBe(401)
  })

  test("an admin's unsigned request is issued by the community, however fast they follow each other", async () => {
    const ann = await hall.member()
    const design = { identifier: 'staff:pick', name: 'Pick' }
    await expect(ann.act('badges.create', design)).rejects.toThrow(/403.*only an admin/)
    const { a_tag } = await hall.owner.act('badges.create', design)
    expect(a_tag).toBe(`30009:${hall.relayPubkey}:staff:pick`)
    await hall.owner.act('badges.create', { ...design, name: 'Top pick' })
    const award = () => hall.owner.act('badges.award', { a_tag, recipients: [ann.npub] })
    await hall.owner.act('badges.revoke', { award_event_id: (await award()).award_event_id })
    const { award_event_id } = await award()
    expect(await ann.act('inbox.pending')).toMatchObject([{ award_event_id, badge_name: 'Top pick' }])
  })

  test('bad input names its cause and stores nothing', async () => {
    const ann = await hall.member()
    const design = { identifier: 'bad', name: 'Bad' }
    const a_tag = `30009:${ann.pubkey}:bad`
    const definition = ann.sign(badgeDefinition(design))
    const award = ann.sign(badgeAward(a_tag, [issuer.pubkey]))
    const both = {
      ...design,
      recipients: [issuer.npub],
      signed_definition_event: definition,
      signed_award_event: award,
    }
    const cases: [string, object, RegExp][] = [
      ['badges.create', { ...design, name: 'Other', signed_event: definition }, /400.*disagrees with name/],
      ['badges.create', { ...design, signed_event: award }, /400.*kind 30009/],
      ['badges.create', { ...design, signed_event: issuer.sign(badgeDefinition(design)) }, /403.*signed by the key/],
      ['badges.create', { ...design, image: 'javascript:alert(1)', signed_event: definition }, /400.*image/],
      ['badges.create-and-award', { ...both, recipients: [ann.npub] }, /400.*disagrees with recipients/],
      ['badges.create-and-award', { ...both, recipients: [OFF_CURVE] }, /400.*curve/],
      ['badges.create-and-award', { ...both, signed_award_event: { ...award, sig: definition.sig } }, /400.*signature/],
      ['badges.award', { a_tag, recipients: [issuer.npub], signed_event: award }, /404.*definition/],
      [
        'badges.award',
        { a_tag: `30009:${issuer.pubkey}:x`, recipients: [ann.npub], signed_event: award },
        /403.*issuer/,
      ],
      [
        'badges.revoke',
        { award_event_id: award.id, signed_event: ann.sign(badgeRevocation(definition.id)) },
        /400.*disagrees/,
      ],
      ['inbox.accept', { a_tag, award_event_id: award.id, signed_event: ann.sign({ kind: 10008 }) }, /400.*must hold/],
      ['auth.validate', { npub: ann.nsec }, /400.*never send a secret key/],
      ['auth.validate', { nsec: ann.nsec }, /400.*never send a secret key/],
      ['auth.validate', { npub: OFF_CURVE }, /400.*curve/],
    ]
    for (const [name, input, cause] of cases) await expect(ann.act(name, input)).rejects.toThrow(cause)
    await ann.act('badges.create-and-award', both, { dryRun: 'true' })
    expect(await (await ann.connect()).count({ authors: [ann.pubkey] })).toBe(0)
    expect(await ann.act('auth.validate', { npub: ann.pubkey })).toEqual({
      valid: true,
      npub: ann.npub,
      hex: ann.pubkey,
    })
  })

  test('templates are per person, and the pictures of built-in ones come from this server', async () => {
    const ann = await hall.member()
    await ann.act('badges.save-template', { identifier: 'a b', name: 'First' })
    await ann.act('badges.save-template', { identifier: 'a b', name: 'Second' })
    expect(await ann.act('badges.my-templates')).toEqual([
      { identifier: 'a b', name: 'Second', description: '', image: '' },
    ])
    expect(await issuer.act('badges.my-templates')).toEqual([])
    await expect(issuer.act('badges.delete-template', { id: 'a b' })).rejects.toThrow('404')
    await ann.act('badges.delete-template', { id: 'a b' })
    expect(await ann.act('badges.my-templates')).toEqual([])

    const [{ image }] = await ann.act('badges.templates')
    expect(new URL(image).origin).toBe(hall.url)
    const picture = sharp(await (await fetch(image)).arrayBuffer())
    expect(await picture.metadata()).toMatchObject({ format: 'png', width: 1024, height: 1024 })
  })
})
