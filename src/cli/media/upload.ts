import { basename } from 'node:path'
import { withConnection } from '../admin/connection.ts'
import { readBytes } from '../admin/files.ts'
import type { CommonFlags } from '../admin/flags.ts'
import { printValue } from '../admin/output.ts'

type UploadFlags = CommonFlags & { purpose?: string; channel?: string }

export async function upload(path: string, flags: UploadFlags): Promise<void> {
  const body = new Uint8Array(await readBytes({ source: 'media upload', value: path }))
  const query = new URLSearchParams({
    purpose: flags.purpose ?? 'message',
    ...(flags.channel !== undefined && { channelId: flags.channel }),
    ...(path !== '-' && { name: basename(path) }),
  })
  await withConnection(flags, async connection => {
    connection.requireIdentity()
    const response = await connection.client.send({ method: 'PUT', path: `/upload?${query.toString()}`, body })
    printValue(await response.json(), flags)
  })
}
