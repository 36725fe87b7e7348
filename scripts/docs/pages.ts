import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { format, resolveConfig } from 'prettier'
import { agentGuide } from '../../src/cli/admin/guide.ts'
import { cliPage } from './cli.ts'
import { ranksPage } from './ranks.ts'
import { settingsPage } from './settings.ts'

export interface Page {
  name: string
  path: string
  text: string
}

const NOTICE = '<!-- Made by `npm run docs`. Edit the source, not this page. -->\n\n'

/** The generated pages whose files differ from what the code gives now. */
export async function stalePages(): Promise<Page[]> {
  const texts = {
    'docs/AGENT.md': agentGuide(),
    'docs/cli.md': NOTICE + (await cliPage()),
    'docs/ranks.md': NOTICE + ranksPage(),
    'docs/settings.md': NOTICE + settingsPage(),
  }
  const stale: Page[] = []
  for (const [name, draft] of Object.entries(texts)) {
    const path = fileURLToPath(new URL(`../../${name}`, import.meta.url))
    const text = await format(draft, { ...(await resolveConfig(path)), filepath: path })
    if (!existsSync(path) || readFileSync(path, 'utf8') !== text) stale.push({ name, path, text })
  }
  return stale
}
