import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { InstanceOptions } from '../community/instance.ts'
import { readPins, type Pins } from '../community/settings/pins.ts'
import { createLogger } from '../runtime/logger.ts'
import { blameOptions, UsageError } from './failure.ts'
import { asUrl, fromVariable, given } from './given.ts'

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']

export interface DataFlags {
  data?: string
  databaseUrl?: string
  community?: string
  publicUrl?: string
  set?: string[]
  open?: boolean
}

/** What the server and the data commands share: where the data is and which settings are pinned. */
export function readInstanceOptions(flags: DataFlags, defaultLogLevel: string): InstanceOptions {
  const databaseUrl = given('--database-url', flags.databaseUrl, 'DATABASE_URL')
  const publicUrl = given('--public-url', flags.publicUrl, 'RELAY_OUTSIDE_URL')
  return {
    dataDir: readDataDir(flags),
    databaseUrl: databaseUrl && asUrl(databaseUrl, ['postgres', 'postgresql']),
    secret: fromVariable('GUILDHALL_SECRET')?.value,
    publicUrl: publicUrl && asUrl(publicUrl, ['wss', 'ws', 'https', 'http']),
    pins: readPinnedSettings(flags),
    logger: createLogger(readLogLevel() ?? defaultLogLevel),
  }
}

function readDataDir(flags: DataFlags): string {
  const { source, value } = given('--data', flags.data, 'GUILDHALL_DATA') ?? { source: '--data', value: 'data' }
  if (statSync(value, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new UsageError(`${source} must be a folder, and ${value} is a file`)
  }
  return resolve(value)
}

function readPinnedSettings(flags: DataFlags): Pins {
  try {
    return readPins({ sets: flags.set ?? [], open: flags.open ?? false, env: process.env })
  } catch (error) {
    return blameOptions(error)
  }
}

function readLogLevel(): string | undefined {
  const level = fromVariable('GUILDHALL_LOG_LEVEL')?.value.toLowerCase()
  if (level === undefined || LOG_LEVELS.includes(level)) return level
  throw new UsageError(`GUILDHALL_LOG_LEVEL must be one of ${LOG_LEVELS.join(', ')}, not "${level}"`)
}
