import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { breaksOf } from '../../scripts/fixtures/fact.ts'
import { readPromised } from '../../scripts/fixtures/files.ts'
import { libraryFacts } from '../../scripts/fixtures/library.ts'
import { describeSurface } from '../../scripts/fixtures/surface.ts'
import { startHall } from '../support/hall.ts'

test('no route, field, command, flag, variable, method, tool, export or type is gone, and nothing new is required', async () => {
  expect(readPromised()).toContain('members.ban requires pubkey')
  const facts = await describeSurface()
  expect(facts.map(({ text }) => text)).toEqual(
    expect.arrayContaining([
      'nip86 banpubkey sets reason to $2',
      'admin-event blacklist hash runs rules.add',
      'tool channels_post takes content',
      'variable OBELISK_NSEC',
      'variable RELAY_NAME',
      'variable GUILDHALL_S3_SECRET_ACCESS_KEY',
      'type ProxyTag .id is string',
    ]),
  )
  expect(breaksOf(readPromised(), facts)).toEqual([])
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
  for (const method of ['supportedmethods', 'getinfo']) expect((await owner.rpc(method)).status, method).toBe(200)
})

test("a change to the library's types is a break where it would stop a caller's build", () => {
  const folder = mkdtempSync(join(tmpdir(), 'guildhall-types-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const factsOf = (code: string) => {
    writeFileSync(join(folder, 'index.ts'), code)
    return libraryFacts(join(folder, 'index.ts'))
  }
  const before = factsOf(`export type Mode = 'a' | 'b'
    export interface Reply { id: string; note: string }
    export declare function send(options: { to: string }): Reply`)
  const after = factsOf(`export type Mode = 'a' | 'c'
    export interface Reply { id: number; note: string; added: string }
    export declare function send(options: { to: string; cc?: string; key: string }, retries?: number): Reply`)
  const promised = before.map(({ text }) => text)
  expect(breaksOf(promised, after)).toEqual([
    'gone: type Mode is "b"',
    'gone: type Reply .id is string',
    'new: export send () argument 1 requires key',
  ])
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
