import { z } from 'zod'
import { download } from '../../runtime/outbound/download.ts'

const limit = z.int().min(1).optional().catch(undefined)
const Document = z.object({
  self: z.string().optional().catch(undefined),
  supported_nips: z.array(z.int()).max(1000).catch([]),
  limitation: z.object({ max_subscriptions: limit, max_limit: limit, max_message_length: limit }).catch({}),
})

/** What the gateway needs of the upstream's NIP-11 document. */
export type UpstreamInfo = z.infer<typeof Document>

const TIMEOUT_MS = 3000
const LARGEST_DOCUMENT = 1024 * 1024

/** Gives `undefined` if there is no document, which a relay need not have. */
export async function fetchInfo(url: string): Promise<UpstreamInfo | undefined> {
  try {
    const { body } = await download(url.replace(/^ws/i, 'http'), {
      // The operator named this relay, and it is often on the same machine.
      reach: { allow_private_network: true },
      headers: { accept: 'application/nostr+json' },
      largestBytes: LARGEST_DOCUMENT,
      timeoutMs: TIMEOUT_MS,
    })
    return Document.parse(JSON.parse(body.toString()))
  } catch {
    return undefined
  }
}
