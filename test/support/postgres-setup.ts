import { ENGINES } from './storage.ts'

/** Starts one PostgreSQL for the whole run, unless one is given or none is wanted. */
export async function setup(): Promise<(() => Promise<void>) | undefined> {
  if (process.env.TEST_DATABASE_URL || !ENGINES.includes('postgres')) return undefined
  const { startPostgres } = await import('./postgres.ts')
  const server = await startPostgres({ fsync: 'off', max_connections: 200 })
  process.env.TEST_DATABASE_URL = server.url
  process.env.TEST_DATABASE_IS_EMBEDDED = 'true'
  return () => server.close()
}
