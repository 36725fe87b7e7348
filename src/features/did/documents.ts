import { hash } from 'node:crypto'
import { z } from 'zod'
import { defineQuery, defineTask, type Context } from '../../community/actions/define.ts'
import { Pubkey } from '../../community/actions/fields.ts'
import { ownEvent, SignedEvent } from '../../community/actions/own-event.ts'
import { findEvents } from '../../community/find-events.ts'
import { isBanned } from '../../community/standing.ts'
import type { DidDocument, DidFormat } from '../../nostr/did/document.ts'
import { DID_MEDIA_TYPE } from '../../nostr/did/media-type.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Endpoint } from '../feature.ts'

// The did modules bring a Bitcoin library with them, so they are loaded on first use.

const Document = z.looseObject({
  id: z.string(),
  modified: z.string().optional(),
  service: z
    .array(z.object({ id: z.string(), type: z.string(), serviceEndpoint: z.union([z.string(), z.array(z.string())]) }))
    .optional(),
})

export const showDocument = defineQuery({
  name: 'did.show',
  summary: "Show a key's did:nostr document, as far as the caller may read its events",
  route: 'GET /api/did/:pubkey',
  needs: 'none',
  input: z.object({ pubkey: Pubkey, format: z.enum(['current', 'legacy']).optional().describe('Default: current') }),
  output: Document,
  run: (context, { pubkey, format }) => documentFor(context, pubkey, format),
})

export const declareServices = defineTask({
  name: 'did.declare',
  summary: "Replace the services in the caller's did:nostr document; they are public",
  route: 'PUT /api/did/services',
  needs: 'member',
  unaudited: true,
  input: z.object({ signedEvent: SignedEvent }),
  output: Document,
  async plan(context, { signedEvent }) {
    const { checkServices, isServicesEvent, SERVICES_KIND, SERVICES_NAME } = await import('../../nostr/did/services.ts')
    const event = ownEvent(context, 'signedEvent', signedEvent)
    if (!isServicesEvent(event)) {
      throw new Refusal(
        'invalid',
        `signedEvent: must be of kind ${SERVICES_KIND}, with the d tag ${SERVICES_NAME} and no h tag`,
      )
    }
    checkServices(event)
    return [`services of ${event.pubkey}`]
  },
  async run(context, { signedEvent }) {
    await context.site.publish(context.community, context.actor, signedEvent)
    return documentFor(context, context.actor.pubkey)
  },
})

export const wellKnownDocument: Endpoint = {
  route: 'GET /.well-known/did/nostr/:file{[^/]+\\.json}',
  summary: 'The did:nostr document of <hex>.json; ?format=legacy gives the older shape',
  async handle({ request, params, runner, identify, callerOf }) {
    const caller = callerOf(await identify())
    const format = new URL(request.url).searchParams.get('format') ?? undefined
    const document = await runner.run(showDocument, caller, { pubkey: params.file?.slice(0, -5), format })
    const body = JSON.stringify(document)
    const headers = {
      'content-type': DID_MEDIA_TYPE,
      etag: `"${hash('sha256', body).slice(0, 32)}"`,
      ...(document.modified && { 'last-modified': new Date(document.modified).toUTCString() }),
      // It differs by who asks, and an edit should show at once.
      'cache-control': 'private, no-cache',
    }
    const isUnchanged = request.headers.get('if-none-match')?.includes(headers.etag)
    return isUnchanged ? new Response(null, { status: 304, headers }) : new Response(body, { headers })
  },
}

async function documentFor(
  { events, scope, community }: Context,
  pubkey: string,
  format?: DidFormat,
): Promise<DidDocument> {
  const [{ didDocumentOf }, { didOf, pubkeyOfDid }, { servicesFilter, socialFilter }] = await Promise.all([
    import('../../nostr/did/document.ts'),
    import('../../nostr/did/keys.ts'),
    import('../../nostr/did/parts.ts'),
  ])
  try {
    pubkeyOfDid(didOf(pubkey))
  } catch (error) {
    throw new Refusal('invalid', `pubkey: ${(error as Error).message}`)
  }
  const social = await findEvents(events, scope(), [socialFilter(pubkey)])
  // Declaring services publishes them, so for that one event anyone counts as a reader.
  const asReader = { ...scope(), isReader: !isBanned(community, pubkey) }
  const declared = await findEvents(events, asReader, [servicesFilter(pubkey)])
  return didDocumentOf(pubkey, [...social, ...declared], format)
}
