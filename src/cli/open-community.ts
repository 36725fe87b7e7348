import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { openInstance, type Instance } from '../community/instance.ts'
import type { Community } from '../community/state/model.ts'
import { Refusal } from '../nostr/refusal.ts'
import { DATABASE_FILE } from '../storage/sqlite/engine.ts'
import { readInstanceOptions, type DataFlags } from './data-options.ts'
import { blameOptions, CommandError, UsageError } from './failure.ts'

export interface OpenCommunity {
  instance: Instance
  community: Community
  /** The community's own URL, if the operator has named the server's. */
  publicUrl?: string
}

/** With `existing`, a mistyped folder is an error and not a new, empty instance. */
export async function withCommunity<T>(
  flags: DataFlags,
  mode: 'create' | 'existing',
  work: (opened: OpenCommunity) => Promise<T>,
): Promise<T> {
  const options = readInstanceOptions(flags, 'warn')
  if (mode === 'existing' && !options.databaseUrl && !existsSync(join(options.dataDir, DATABASE_FILE))) {
    throw new CommandError(`there is no Guildhall data in ${options.dataDir}; name the server's folder with --data`)
  }
  const instance = await openInstance(options).catch(blameOptions)
  try {
    const community = findCommunity(instance, flags.community)
    const path = community.isDefault ? '' : `/c/${community.slug}`
    return await work({ instance, community, publicUrl: options.publicUrl?.replace(/\/?$/, path) })
  } finally {
    await instance.close()
  }
}

function findCommunity(instance: Instance, idOrSlug: string | undefined): Community {
  try {
    return instance.find(idOrSlug)
  } catch (error) {
    throw error instanceof Refusal ? new UsageError(`--community: ${error.message}`) : error
  }
}
