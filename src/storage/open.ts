import type { Logger } from '../runtime/logger.ts'
import { assembleStorage } from './assemble.ts'
import { createListeners } from './listeners.ts'
import { migrate } from './migrations/migrate.ts'
import { createSqliteEngine } from './sqlite/engine.ts'
import type { OpenedStorage } from './types.ts'

export interface StorageOptions {
  dataDir: string
  /** A PostgreSQL URL. Without one, the data is kept in SQLite, in `dataDir`. */
  databaseUrl?: string | undefined
  logger: Logger
}

/** Opens the database, making or upgrading its tables if need be. */
export async function openStorage({ dataDir, databaseUrl, logger }: StorageOptions): Promise<OpenedStorage> {
  const listeners = createListeners(logger)
  const engine = databaseUrl
    ? await (await import('./postgres/engine.ts')).createPostgresEngine(databaseUrl, listeners, logger)
    : createSqliteEngine(dataDir, listeners, logger)
  try {
    await migrate(engine)
    await engine.follow()
  } catch (error) {
    await engine.close()
    throw error
  }
  return assembleStorage(engine, listeners, logger)
}
