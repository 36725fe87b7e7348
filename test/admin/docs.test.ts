import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { stalePages } from '../../scripts/docs/pages.ts'
import { runCli } from '../support/process.ts'

test('the generated pages are current; if not, run: npm run docs', async () => {
  expect((await stalePages()).map(page => page.name)).toEqual([])
})

test('guide prints docs/AGENT.md', async () => {
  const page = readFileSync(new URL('../../docs/AGENT.md', import.meta.url), 'utf8')
  expect(await runCli(['guide'])).toMatchObject({ code: 0, stdout: page })
})
