import { randomBytes } from 'node:crypto'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Storage } from '../../src/storage/types.ts'
import { findPostgresFolder } from './programs.ts'

export type EngineName = Storage['engine']

export interface TestDatabase {
  dataDir: string
  databaseUrl?: string
}

const ALL_ENGINES = ['sqlite', 'postgres'] as const
const hasPostgres = Boolean(process.env.TEST_DATABASE_URL || findPostgresFolder())
const chosen = process.env.TEST_ENGINES || (hasPostgres ? ALL_ENGINES.join() : 'sqlite')

/** Both, unless TEST_ENGINES names one or there is no PostgreSQL. */
export const ENGINES: readonly EngineName[] = ALL_ENGINES.filter(engine => chosen.split(',').includes(engine))
if (ENGINES.length === 0) throw new Error(`TEST_ENGINES must be sqlite, postgres or sqlite,postgres, not ${chosen}`)

const cleanUps: (() => Promise<unknown>)[] = []

/** An empty database, which is dropped when the test file ends. */
export async function freshDatabase(engine: EngineName): Promise<TestDatabase> {
  const dataDir = await mkdtemp(join(tmpdir(), `guildhall-${engine}-`))
  cleanUps.push(() => rm(dataDir, { recursive: true, force: true }))
  if (engine === 'sqlite') return { dataDir }

  const serverUrl = process.env.TEST_DATABASE_URL
  if (!serverUrl) throw new Error('this test needs PostgreSQL, which is not installed or which TEST_ENGINES leaves out')
  const { runSql } = await import('./postgres.ts')
  const name = `guildhall_test_${randomBytes(8).toString('hex')}`
  await runSql(serverUrl, `create database ${name} template template0 encoding 'UTF8'`)
  cleanUps.push(() => runSql(serverUrl, `drop database ${name} with (force)`))
  return { dataDir, databaseUrl: Object.assign(new URL(serverUrl), { pathname: name }).href }
}

export async function dropDatabases(): Promise<void> {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp()
}
