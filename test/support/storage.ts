import { mkdtemp } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Storage } from '../../src/storage/types.ts'

export type EngineName = Storage['engine']

export interface TestDatabase {
  dataDir: string
  databaseUrl?: string
}

export const ENGINES: readonly EngineName[] = ['sqlite']

export async function freshDatabase(engine: EngineName): Promise<TestDatabase> {
  return { dataDir: await mkdtemp(join(tmpdir(), `guildhall-${engine}-`)) }
}
