import { expect, test } from 'vitest'
import { readPromised } from '../../scripts/fixtures/files.ts'
import { breaksOf, describeSurface } from '../../scripts/fixtures/surface.ts'
import { startHall } from '../support/hall.ts'

test('no route, field, command, flag, setting or export is gone, and nothing new is required', async () => {
  expect(readPromised()).toContain('members.ban requires pubkey')
  expect(breaksOf(readPromised(), await describeSurface())).toEqual([])
})

test('the promised routes that belong to no action or feature are served', async () => {
  const { owner } = await startHall()
  const routes = readPromised().filter(text =>
    /^route \w+ \/(health|metrics|openapi.json|docs|api\/auth\/\w+)$/.test(text),
  )
  expect(routes).toHaveLength(7)
  for (const [, method = '', path = ''] of routes.map(text => text.split(' '))) {
    expect((await owner.http(method, path)).status, path).not.toBe(404)
  }
})

test('a removal or a new demand is a break, and an addition is not', () => {
  const promised = ['a', 'a takes x', 'a requires x']
  const kept = [{ text: 'a' }, { text: 'a takes x' }]
  expect(
    breaksOf(promised, [...kept, { text: 'a takes y' }, { text: 'b' }, { text: 'b requires z', demandOf: 'b' }]),
  ).toEqual([])
  expect(breaksOf(promised, kept.slice(0, 1))).toEqual(['gone: a takes x'])
  expect(breaksOf(promised, [...kept, { text: 'a requires y', demandOf: 'a' }])).toEqual(['new: a requires y'])
})
