import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'

// The real counterparts that tests run against come from the system's own packages.

const CHROMIUM_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']
const DEBIAN_POSTGRES = '/usr/lib/postgresql'

export function findChromium(): string | undefined {
  return process.env.GUILDHALL_CHROMIUM || findProgram(CHROMIUM_NAMES)
}

/** The folder that holds `postgres`, `initdb` and `pg_dump`. Debian keeps it off PATH. */
export function findPostgresFolder(): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : []
  const newestFirst = versions.sort((a, b) => Number(b) - Number(a)).map(name => join(DEBIAN_POSTGRES, name, 'bin'))
  const server = findProgram(['postgres'], newestFirst)
  return server && dirname(realpathSync(server))
}

export function postgresProgram(name: string): string {
  const folder = findPostgresFolder()
  if (!folder) throw new Error('PostgreSQL is not installed: install its server, and put `postgres` on PATH')
  return join(folder, name)
}

function findProgram(names: readonly string[], otherFolders: readonly string[] = []): string | undefined {
  const folders = [...(process.env.PATH?.split(delimiter) ?? []), ...otherFolders]
  return names.flatMap(name => folders.map(folder => join(folder, name))).find(path => existsSync(path))
}
