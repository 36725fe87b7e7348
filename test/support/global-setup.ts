import { findChromium } from './programs.ts'
import { ENGINES } from './storage.ts'

/** Says what the run must skip, and starts one PostgreSQL for all of it unless one is given. */
export async function setup(): Promise<(() => Promise<void>) | undefined> {
  if (!findChromium()) console.warn('Skipping the browser tests: install Chromium, or set GUILDHALL_CHROMIUM.')
  if (!ENGINES.includes('postgres')) {
    if (!process.env.TEST_ENGINES) console.warn('Skipping the PostgreSQL tests: install its server.')
    return undefined
  }
  if (process.env.TEST_DATABASE_URL) return undefined
  const { startPostgres } = await import('./postgres.ts')
  const server = await startPostgres({ fsync: 'off', max_connections: 200 })
  process.env.TEST_DATABASE_URL = server.url
  process.env.TEST_DATABASE_IS_OURS = 'true'
  return () => server.close()
}
