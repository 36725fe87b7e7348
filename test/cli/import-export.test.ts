import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { runCli, serveProcess, tempDir } from '../support/process.ts'
import { author, connect, dataWith, exported, fetchEvents, fileWith, idsOf, jsonLines, note } from './fixtures.ts'

test('a broken line is named and costs no other line, and U+2028 ends none', async () => {
  const data = tempDir()
  const events = [note('one\u2028line'), note('two')]
  const file = fileWith(`${JSON.stringify(events[0])}\n{"id": "cut\n${JSON.stringify(events[1])}`)
  const { code, stdout } = await runCli(['import', file, '--data', data])
  expect(code).toBe(0)
  expect(stdout).toContain('2 stored, 0 skipped, 1 refused')
  expect(stdout).toMatch(/not valid JSON.*\(line 2\)/)
  expect(await exported(data)).toEqual(events)
  expect((await runCli(['import', file, '--strict', '--data', data])).code).toBe(1)
})

test('the summary gives each cause with its lines', async () => {
  const good = note('good')
  const input = jsonLines([
    good,
    good,
    { ...note('signed'), content: 'changed' },
    { ...note('forged'), sig: good.sig },
    note('typing', { kind: 20001 }),
    note('old', { tags: [['expiration', '1000']] }),
    note('', { kind: 9021, tags: [['h', 'room']] }),
    note('', { kind: 62, tags: [['relay', 'wss://elsewhere.invalid']] }),
    note('longer than the limit'),
    { ...note('ñ'), content: '\ufffd' },
  ])
  const { stdout } = await runCli(['import', '-', '--set', 'max_content_length=10'], { input })
  expect(stdout).toContain('1 stored, 4 skipped, 5 refused')
  const causes = ['duplicate', 'hash', 'signature', 'ephemeral', 'expired', 'command', 'vanish', 'limit', 'UTF-8']
  causes.forEach((cause, index) => expect(stdout).toMatch(new RegExp(`${cause}.*\\(line ${index + 2}\\)`)))
})

test('an export imports to the same events, and deletions hold there too', async () => {
  const deleted = note('regretted')
  const kept = [
    note('{"name":"new"}', { kind: 0 }),
    note('secret', { kind: 4, tags: [['p', author.pubkey]] }),
    note('', { kind: 5, tags: [['e', deleted.id]] }),
  ]
  const source = await dataWith([note('{"name":"old"}', { kind: 0, created_at: 1000 }), deleted, ...kept])
  const { stdout } = await runCli(['export', '--data', source])

  const copy = tempDir()
  await runCli(['import', fileWith(gzipSync(stdout + jsonLines([deleted]))), '--data', copy])
  expect(await exported(copy)).toEqual(kept)
})

test('import and export run beside a server', async () => {
  const data = tempDir()
  const relay = await connect((await serveProcess(['--data', data, '--open'])).wsUrl)
  const [published, imported] = [note('published'), note('imported')]
  await relay.publish(published)

  expect((await runCli(['import', '-', '--data', data], { input: jsonLines([imported]) })).code).toBe(0)
  expect(await fetchEvents(relay, { ids: [imported.id] })).toEqual([imported])
  expect(idsOf(await exported(data))).toEqual(idsOf([published, imported]))
})

test.each([
  [['export'], 'no Guildhall data'],
  [['owner', 'add', author.pubkey], 'no Guildhall data'],
  [['import', 'missing.jsonl'], 'missing.jsonl'],
  [['import', '.'], 'folder'],
])('%j fails in one line and makes no data folder', async (args, cause) => {
  const data = join(tempDir(), 'mistyped')
  const { code, stdout, stderr } = await runCli([...args, '--data', data])
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' })
  expect(stderr).toMatch(new RegExp(`^error: .*${cause}.*\n$`))
  expect(existsSync(data)).toBe(false)
})

test('a file with no event fails, and an unknown community is a usage error', async () => {
  expect((await runCli(['import', '-'], { input: 'name,key\n' })).code).toBe(1)
  expect(await runCli(['import', '-'])).toMatchObject({ code: 1, stderr: 'error: the input is empty\n' })
  const { code, stderr } = await runCli(['import', '-', '--community', 'nowhere'])
  expect(code).toBe(2)
  expect(stderr).toMatch(/--community.*nowhere/)
})
