import { join } from 'node:path'
import { Refusal } from '../../nostr/refusal.ts'
import { openDiskStore } from './disk.ts'
import type { BlobStore } from './store.ts'

export interface BlobOptions {
  dataDir: string
  /** Those of the default community. */
  settings: { s3_url: string; s3_region: string }
  env: Readonly<Record<string, string | undefined>>
}

/** It needs no running server, and holds nothing that must be closed. */
export async function openBlobStore({ dataDir, settings, env }: BlobOptions): Promise<BlobStore> {
  if (!settings.s3_url) return openDiskStore(join(dataDir, 'blobs'))
  const { GUILDHALL_S3_ACCESS_KEY_ID: accessKeyId, GUILDHALL_S3_SECRET_ACCESS_KEY: secretAccessKey } = env
  if (!accessKeyId || !secretAccessKey) {
    throw new Refusal('invalid', 's3_url needs GUILDHALL_S3_ACCESS_KEY_ID and GUILDHALL_S3_SECRET_ACCESS_KEY')
  }
  const { openS3Store } = await import('./s3.ts')
  return openS3Store({ url: settings.s3_url, region: settings.s3_region, accessKeyId, secretAccessKey })
}
