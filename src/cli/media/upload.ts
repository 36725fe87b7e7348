import { basename } from 'node:path'
import { withConnection } from '../admin/connection.ts'
import { readBytes } from '../admin/files.ts'
import type { CommonFlags } from '../admin/flags.ts'
import { printValue } from '../admin/output.ts'
import { UsageError } from '../failure.ts'

type UploadFlags = CommonFlags & { purpose?: string; channel?: string }

export async function upload(path: string, flags: UploadFlags): Promise<void> {
  const body = new Uint8Array(await readBytes({ source: 'media upload', value: path }))
  const query = new URLSearchParams({
    purpose: flags.purpose ?? 'message',
    ...(flags.channel !== undefined && { channelId: flags.channel }),
    ...(path !== '-' && { name: basename(path) }),
  })
  const url = flags.server ? await urlOfCommunity(flags) : flags.url
  await withConnection({ ...flags, url }, async connection => {
    connection.requireIdentity()
    const response = await connection.client.send({ method: 'PUT', path: `/upload?${query.toString()}`, body })
    printValue(await response.json(), flags)
  })
}

/** Blossom has no field that names a community. */
function urlOfCommunity(flags: CommonFlags): Promise<string> {
  return withConnection({ ...flags, server: undefined }, async ({ client }) => {
    const { servers } = await client.call('servers.list')
    const server = servers.find(({ id, slug }) => id === flags.server || slug === flags.server)
    if (!server) throw new UsageError(`--server: this key belongs to no community "${flags.server}"`)
    return client.url.replace(/\/c\/[^/]+$/, '') + (server.slug === 'default' ? '' : `/c/${server.slug}`)
  })
}
