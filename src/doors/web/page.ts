import { randomBytes } from 'node:crypto'
import { html } from 'hono/html'
import { Refusal } from '../../nostr/refusal.ts'
import type { HttpContext } from '../http/context.ts'
import { readBuilt } from './files.ts'

export async function servePage(c: HttpContext, communityUrl: string): Promise<Response> {
  const template = await readBuilt('index.html')
  if (!template) throw new Refusal('error', 'the web app is not built; run: npm run build')
  const { relay_name, relay_description } = c.env.community.settings
  const nonce = randomBytes(16).toString('base64')
  // prettier-ignore
  const head = await html`<base href="${new URL(`${communityUrl}/`).pathname}" />
    <title>${relay_name}</title>
    <meta name="description" content="${relay_description}" />
    <meta name="style-nonce" nonce="${nonce}" />`
  const page = template.toString().replace('<!-- community -->', () => head.toString())
  return c.html(page, 200, {
    'content-security-policy': policyWith(nonce),
    // An invite's code is in the path.
    'referrer-policy': 'same-origin',
    vary: 'Accept',
  })
}

/** Code comes from this server alone. Pictures, remote signers and the console's relay panel may be anywhere. */
function policyWith(styleNonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${styleNonce}'`,
    "font-src 'self'",
    "img-src 'self' data: blob: https: http:",
    "media-src 'self' blob: https: http:",
    "connect-src 'self' https: http: wss: ws:",
    "base-uri 'self'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ')
}
