import axe from 'axe-core'
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, type TestContext } from 'vitest'
import type { Key } from './keys.ts'
import { findChromium } from './programs.ts'

// Chromium logs each refusal and lost socket itself. The app shows those, and tests look at what it shows.
const NETWORK_NOISE = /^Failed to load resource|^WebSocket (connection to|is already in)/

export const PHONE = { width: 375, height: 720 }
export const DESKTOP = { width: 1280, height: 800 }

export interface TabOptions extends BrowserContextOptions {
  /** Starts signed in with this key. */
  as?: Pick<Key, 'pubkey' | 'nsec'>
  /** Runs before the first navigation. */
  prepare?: (page: Page) => Promise<unknown>
}

export async function launchBrowser(): Promise<Browser> {
  const executablePath = findChromium()
  if (!executablePath) throw new Error('install Chromium, or set GUILDHALL_CHROMIUM to the path of Chrome or Chromium')
  return chromium.launch({ executablePath, args: ['--disable-gpu'] })
}

/** A page with its own storage. Script errors and CSP violations are added to `faults`. */
export async function openTab(
  browser: Browser,
  url: string,
  { as, prepare, ...options }: TabOptions,
  faults: string[],
) {
  const context = await browser.newContext({ viewport: DESKTOP, reducedMotion: 'reduce', locale: 'en-GB', ...options })
  context.setDefaultTimeout(45_000)
  const page = await context.newPage()
  page.on('pageerror', error => faults.push(error.stack ?? error.message))
  page.on('console', message => {
    if (message.type() === 'error' && !NETWORK_NOISE.test(message.text())) faults.push(message.text())
  })
  if (as) {
    const login = JSON.stringify({ method: 'key', pubkey: as.pubkey, nsec: as.nsec })
    await page.addInitScript(saved => {
      if (!sessionStorage.getItem('seeded')) sessionStorage.setItem('guildhall.login', saved)
      sessionStorage.setItem('seeded', 'yes')
    }, login)
  }
  await prepare?.(page)
  await page.goto(url)
  return page
}

/** One browser for a test file. Each tab closes with its test, and fails it on a script error or CSP violation. */
export function useBrowser(): (url: string, options?: TabOptions) => Promise<Page> {
  let browser: Browser | undefined
  let current: TestContext
  beforeEach(context => void (current = context))
  beforeAll(async () => void (browser = findChromium() ? await launchBrowser() : undefined))
  afterAll(() => browser?.close())
  return async (url, options = {}) => {
    if (!browser) return current.skip('Chromium is not installed')
    const faults: string[] = []
    const page = await openTab(browser, url, options, faults)
    onTestFinished(async () => {
      await page.context().close()
      expect(faults).toEqual([])
    })
    return page
  }
}

/** Fails on any serious or critical axe finding. */
export async function expectAccessible(page: Page): Promise<void> {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source)
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"], preload: false })')
  const findings = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(node => `${id}: ${node.html.slice(0, 160)} ${node.failureSummary}`))
  expect(findings).toEqual([])
}
