import { createHash } from 'node:crypto'
import { nowInSeconds, type Signer } from '../workload/signer.ts'

export type AdminCall = (method: 'POST' | 'PATCH', path: string, payload: object) => Promise<unknown>

/** Calls the REST API of the Guildhall at `relayUrl` with NIP-98 tokens, and gives the parsed answers. */
export function adminAt(relayUrl: string, signer: Signer): AdminCall {
  return async (method, path, payload) => {
    const url = new URL(path, relayUrl.replace(/^ws/, 'http'))
    const body = JSON.stringify(payload)
    const tags = [
      ['u', url.href],
      ['method', method],
      ['payload', createHash('sha256').update(body).digest('hex')],
    ]
    const token = signer.sign({ kind: 27235, created_at: nowInSeconds(), tags, content: '' })
    const response = await fetch(url, {
      method,
      body,
      headers: {
        'content-type': 'application/json',
        authorization: `Nostr ${Buffer.from(JSON.stringify(token)).toString('base64')}`,
      },
      signal: AbortSignal.timeout(120_000),
    })
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${await response.text()}`)
    return (await response.json()) as unknown
  }
}
