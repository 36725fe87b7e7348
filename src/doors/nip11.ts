import type { Community } from '../community/state/model.ts'
import { FEATURES } from '../features/list.ts'
import { VERSION } from '../runtime/version.ts'
import type { App } from './http/context.ts'
import type { DoorParts } from './parts.ts'
import { isGatewayFor } from './relay-policy.ts'

const MEDIA_TYPE = 'application/nostr+json'
const CORE_NIPS = [1, 9, 11, 13, 29, 40, 42, 43, 45, 50, 56, 62, 67, 70, 77, 86, 98]
/** Deleting, searching and vanishing are up to the relay that holds the events. */
const NIPS_OF_THE_STORE = [9, 50, 62]
const LONGEST_SUBSCRIPTION_ID = 64

export function mountNip11(app: App, parts: DoorParts): void {
  app.get('/', async (c, next) => {
    if (!c.req.header('accept')?.toLowerCase().includes(MEDIA_TYPE)) return next()
    const document = await describeRelay(parts, c.env.community)
    return c.body(JSON.stringify(document), 200, { 'content-type': MEDIA_TYPE, vary: 'Accept' })
  })
}

/** The NIP-11 document, from the settings in force. */
export async function describeRelay(parts: DoorParts, community: Community): Promise<Record<string, unknown>> {
  const { settings, pubkey } = community
  const texts = {
    name: settings.relay_name,
    description: settings.relay_description,
    contact: settings.relay_contact,
    icon: settings.relay_icon,
    banner: settings.relay_banner,
    terms_of_service: settings.relay_policy,
  }
  const document = {
    ...Object.fromEntries(Object.entries(texts).filter(([, text]) => text !== '')),
    self: pubkey,
    pubkey: settings.relay_contact_pubkey || pubkey,
    software: 'guildhall',
    version: VERSION,
    supported_nips: nipsOf(parts, community),
    nip29: { subgroups: true },
    limitation: limitationOf(community, isGatewayFor(parts, community)),
  }
  for (const feature of FEATURES) {
    const { limitation, ...fields } = (await feature.describe?.(parts, community)) ?? {}
    Object.assign(document, fields)
    Object.assign(document.limitation, limitation)
  }
  return document
}

function nipsOf(parts: DoorParts, community: Community): number[] {
  const upstream = isGatewayFor(parts, community) ? parts.relayStats().upstream : undefined
  return [...new Set([...CORE_NIPS, ...FEATURES.flatMap(feature => feature.nips ?? [])])]
    .filter(nip => nip !== 40 || community.settings.nip40_expiration_enabled)
    .filter(nip => !upstream || !NIPS_OF_THE_STORE.includes(nip) || upstream.nips.includes(nip))
    .sort((a, b) => a - b)
}

function limitationOf({ settings, rules }: Community, isGateway: boolean): Record<string, number | boolean> {
  const hasAllowList = settings.auth_enabled && rules.allowed.pubkey.size + rules.allowed.kind.size > 0
  const takesAnyone = settings.write_access === 'public' || (isGateway && settings.allow_unauthed_publish)
  return {
    max_message_length: settings.max_message_length,
    max_subscriptions: settings.max_subscriptions_per_client,
    max_filters: settings.max_filters_per_subscription,
    max_limit: settings.max_limit,
    default_limit: Math.min(settings.default_limit, settings.max_limit),
    max_subid_length: LONGEST_SUBSCRIPTION_ID,
    max_event_tags: settings.max_event_tags,
    max_content_length: settings.max_content_length,
    min_pow_difficulty: settings.pow_min_difficulty,
    created_at_upper_limit: settings.max_future_seconds,
    auth_required: settings.nip42_auth_required || settings.read_access === 'members',
    restricted_writes: !takesAnyone || hasAllowList,
    payment_required: false,
  }
}
