import { createHash } from 'node:crypto'
import { nowInSeconds, type Signer } from '../workload/signer.ts'

/** Posts to Guildhall's REST API with a NIP-98 token, and gives the parsed answer. */
export async function postAs(signer: Signer, url: URL, payload: object): Promise<unknown> {
  const body = JSON.stringify(payload)
  const tags = [
    ['u', url.href],
    ['method', 'POST'],
    ['payload', createHash('sha256').update(body).digest('hex')],
  ]
  const token = signer.sign({ kind: 27235, created_at: nowInSeconds(), tags, content: '' })
  const response = await fetch(url, {
    method: 'POST',
    body,
    headers: {
      'content-type': 'application/json',
      authorization: `Nostr ${Buffer.from(JSON.stringify(token)).toString('base64')}`,
    },
    signal: AbortSignal.timeout(30_000),
  })
  if (!response.ok) throw new Error(`POST ${url.pathname} gave ${response.status}: ${await response.text()}`)
  return response.json()
}
