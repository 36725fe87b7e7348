import { beforeAll, describe, expect, test } from 'vitest'
import { CAPACITY } from '../../src/community/capacity.ts'
import { sharedHall } from '../channels/support.ts'
import { ENGINES } from '../support/storage.ts'

beforeAll(() => {
  const before = { ...CAPACITY }
  for (const what of Object.keys(CAPACITY)) Object.assign(CAPACITY, { [what]: 1 })
  return () => void Object.assign(CAPACITY, before)
})

describe.each(ENGINES)('with room for one of each, on %s', engine => {
  const hall = sharedHall({ engine })

  test('what a community holds has a bound, which does not stop a change to what is there', async () => {
    const { owner } = hall
    const url = 'https://example.com/a.png'
    const [first, second] = [hall.stranger(), hall.stranger()]
    const additions: Record<string, (index: number) => object> = {
      'categories.create': index => ({ name: `n${index}` }),
      'channels.create': index => ({ name: `n${index}`, id: `n${index}` }),
      'roles.create': index => ({ name: `n${index}` }),
      'emojis.add': index => ({ name: `n${index}`, url }),
      'gifs.add': index => ({ name: `n${index}`, url }),
      'invites.create': () => ({}),
      'rules.add': value => ({ effect: 'deny', type: 'kind', value }),
    }
    for (const [name, inputOf] of Object.entries(additions)) {
      await owner.act(name, inputOf(1))
      await expect(owner.act(name, inputOf(2)), name).rejects.toThrow('409 conflict: a community holds at most 1 ')
    }
    await owner.act('rules.add', { effect: 'deny', type: 'kind', value: 1, active: false })
    await expect(owner.act('whitelist.add', { pubkey: first.pubkey, cohorts: ['new'] })).rejects.toThrow('1 roles')

    await (await hall.member()).act('requests.create', { channelId: 'n1' })
    await first.act('requests.create')
    await first.act('requests.create', { message: 'again' })
    await expect(second.act('requests.create')).rejects.toThrow('1 pending requests from strangers')
  })

  test('a flood of one type of alert is forgotten, and the other types stay', async () => {
    const grabber = hall.stranger()
    await grabber.attempt('members.role', { pubkey: grabber.pubkey, role: 'owner' })
    for (const stranger of [hall.stranger(), hall.stranger()]) await stranger.attempt('members.list')
    const types = async () => (await hall.owner.act('security.list')).alerts.map((alert: any) => alert.type).sort()
    expect(await types()).toHaveLength(3)
    await hall.restart()
    await expect.poll(types).toEqual(['self_admin_attempt', 'unauthorized_action'])
  })
})
