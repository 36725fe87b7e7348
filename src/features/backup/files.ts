import { appendFile, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Site } from '../../community/actions/define.ts'
import type { InstanceOptions } from '../../community/instance.ts'
import { openBlobStore } from '../../storage/blobs/open.ts'
import type { BlobStore } from '../../storage/blobs/store.ts'
import type { BackupRecord, Header } from './records.ts'
import type { BackupWriter } from './writer.ts'

/** Where an instance keeps its data. */
export type Place = InstanceOptions & Pick<Site, 'env'>

/** The store that a server at this place would use. */
export function openFileStore({ dataDir, pins, env }: Place, stored: Header['store']): Promise<BlobStore> {
  const setting = (name: keyof Header['store']): string =>
    (pins?.get(name)?.value as string | undefined) ?? stored[name]
  return openBlobStore({ dataDir, env, settings: { s3_url: setting('s3_url'), s3_region: setting('s3_region') } })
}

/** False if the store does not have it. */
export async function backUpFile(store: BlobStore, name: string, writer: BackupWriter): Promise<boolean> {
  const content: AsyncIterable<Buffer> | undefined = await store.read(name)
  if (!content) return false
  await writer.write({ type: 'file', name })
  for await (const bytes of content) await writer.write({ type: 'bytes', base64: bytes.toString('base64') })
  return true
}

/** A store takes whole files, so each is gathered in the data folder first. */
export async function restoreFiles(
  records: AsyncIterable<BackupRecord>,
  store: BlobStore,
  dataDir: string,
): Promise<void> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 })
  const folder = await mkdtemp(join(dataDir, 'restoring-'))
  const draft = join(folder, 'file')
  let name: string | undefined
  try {
    for await (const record of records) {
      if (record.type === 'bytes') {
        await appendFile(draft, record.base64, 'base64')
        continue
      }
      if (name !== undefined) await store.put(name, draft)
      name = record.type === 'file' ? record.name : undefined
      if (name !== undefined) await writeFile(draft, '', { mode: 0o600 })
    }
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}
