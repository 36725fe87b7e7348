import { afterAll, beforeAll, expect, test } from 'vitest'
import { jsonSchemaOf } from '../../src/community/actions/describe.ts'
import { ACTIONS } from '../../src/features/list.ts'
import { openHall, type Hall } from '../support/hall.ts'

let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

test('every delete gives ok', () => {
  const deletes = ACTIONS.filter(({ route }) => route.startsWith('DELETE '))
  const strays = deletes.filter(({ output }) => !jsonSchemaOf(output, 'output').properties?.ok)
  expect(strays.map(({ name }) => name)).toEqual([])
})

test('every list takes limit and offset', async () => {
  // The first is bounded by time, and the second is one signed list.
  const others = ['calendar.list', 'inbox.list']
  const lists = ACTIONS.filter(({ name }) => name.endsWith('.list') && !others.includes(name)).map(({ name }) => name)
  for (const name of [...lists, 'badges.roles', 'inbox.pending', 'inbox.accepted']) {
    expect((await hall.owner.attempt(name, { limit: 1, offset: 1 })).status, name).toBe(200)
  }
})

test.each([
  ['identities.list', 'identities.create', (name: string) => ({ name })],
  ['plans.list', 'plans.create', (name: string) => ({ name, priceSats: 10 })],
  ['badges.my-templates', 'badges.save-template', (name: string) => ({ name, identifier: name })],
])('%s gives the page that is asked for', async (list, create, inputOf) => {
  for (const name of ['a', 'b', 'c']) await hall.owner.act(create, inputOf(name))
  const whole = await hall.owner.act(list)
  expect(whole).toHaveLength(3)
  expect(await hall.owner.act(list, { limit: 1, offset: 1 })).toEqual([whole[1]])
})

test('a page of channels counts only those that the caller is shown, and has every category', async () => {
  const { owner } = hall
  const { id: categoryId } = await owner.act('categories.create', { name: 'Crafts' })
  await owner.act('channels.create', { name: 'vault', position: 0, hidden: true, readPermission: 'admin' })
  await owner.act('channels.create', { name: 'forge', position: 1, categoryId })
  await owner.act('channels.create', { name: 'porch', position: 2 })
  const member = await hall.member()
  const pages = [
    await member.act('channels.list', { limit: 1 }),
    await member.act('channels.list', { limit: 1, offset: 1 }),
  ]
  expect(pages).toMatchObject([
    { categories: [{ channels: [{ name: 'forge' }] }], pinnedChannels: [] },
    { categories: [{ channels: [] }], pinnedChannels: [{ name: 'porch' }] },
  ])
})
