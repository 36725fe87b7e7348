import { randomUUID } from 'node:crypto'
import { npubEncode } from 'nostr-tools/nip19'
import { z } from 'zod'
import { defineAction, defineQuery, defineTask, type ChangeContext } from '../../community/actions/define.ts'
import { done, Done } from '../../community/actions/fields.ts'
import type { Community } from '../../community/state/model.ts'
import { parseConnectionString } from '../../nostr/nwc/connection-string.ts'
import { NWCError } from '../../nostr/nwc/errors.ts'
import type { GetInfoResponse } from '../../nostr/nwc/types.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { checkUrl } from '../../runtime/outbound/guard.ts'
import { Npub } from '../identities/fields.ts'
import { openWallet } from './lightning.ts'
import { mintOf, tillOf, type Reader } from './rows.ts'

const NEEDED_METHODS = ['make_invoice', 'lookup_invoice']
const MOST_RELAYS = 10

const TillView = z.object({
  lightning: z
    .object({
      alias: z.string().nullable(),
      network: z.string().nullable(),
      canSpend: z.boolean().describe('Whether the connection may also pay, which it need not'),
      connectedAt: z.int(),
    })
    .nullable(),
  cashu: z.object({ npub: z.string(), mint: z.string().nullable().describe('Null if its wallet is gone') }).nullable(),
})

const getTill = defineQuery({
  name: 'till.get',
  summary: 'Show where payments for plans go',
  route: 'GET /api/admin/till',
  needs: 'admin',
  input: z.object({}),
  output: TillView,
  run: viewOf,
})

const connectWallet = defineTask({
  name: 'till.connect',
  summary: "Connect the community's Lightning wallet, in place of any other",
  route: 'PUT /api/admin/till/lightning',
  needs: 'owner',
  secrets: ['uri'],
  input: z.object({ uri: z.string().max(4000).describe('A Nostr Wallet Connect string. Receiving is enough') }),
  output: TillView,
  plan({ community }, { uri }) {
    const relays = relaysIn(uri)
    if (relays.length > MOST_RELAYS) throw new Refusal('invalid', `uri: it may name at most ${MOST_RELAYS} relays`)
    for (const url of relays) checkUrl(url, ['wss', 'ws'], community.settings)
    return ["the community's wallet"]
  },
  async run({ community, commit }, { uri }) {
    const { alias, network, methods } = await askAbout(community, uri)
    const missing = NEEDED_METHODS.filter(method => !methods.includes(method))
    if (missing.length > 0) {
      throw new Refusal('invalid', `this connection does not allow ${missing.join(' or ')}; make one that may receive`)
    }
    return commit(async context => {
      await retireWallet(context)
      await context.db
        .insertInto('till_wallets')
        .values({
          community_id: community.id,
          id: randomUUID(),
          sealed_uri: context.instance.keyring.sealText(uri),
          alias: labelOf(alias),
          network: labelOf(network),
          can_spend: Number(methods.some(method => /^(multi_)?pay/.test(method))),
          retired: 0,
          connected_at: unixNow(),
        })
        .execute()
      return viewOf(context)
    })
  },
})

const disconnectWallet = defineAction({
  name: 'till.disconnect',
  summary: 'Stop taking invoices; those that are open are still honoured',
  route: 'DELETE /api/admin/till/lightning',
  needs: 'owner',
  destructive: true,
  input: z.object({}),
  output: TillView.extend(Done.shape),
  async run(context) {
    await retireWallet(context)
    return { ...done, ...(await viewOf(context)) }
  },
})

const takeTokens = defineAction({
  name: 'till.cashu',
  summary: 'Choose the identity whose Cashu wallet takes tokens for plans',
  route: 'PUT /api/admin/till/cashu',
  needs: 'owner',
  input: z.object({ npub: Npub.nullable().describe('The identity, as npub or hex. Null stops taking tokens') }),
  output: TillView,
  async run(context, { npub: identity }) {
    const { db, community } = context
    await db.deleteFrom('till_identities').where('community_id', '=', community.id).execute()
    if (identity === null) return viewOf(context)
    if (!(await mintOf(context, identity))) {
      throw new Refusal('not-found', `${npubEncode(identity)} is no identity with a Cashu wallet; create one first`)
    }
    await db.insertInto('till_identities').values({ community_id: community.id, identity }).execute()
    return viewOf(context)
  },
})

function relaysIn(uri: string): string[] {
  try {
    return parseConnectionString(uri).relayUrls
  } catch (error) {
    throw new Refusal('invalid', `uri: ${(error as NWCError).message}`)
  }
}

async function askAbout(community: Community, uri: string): Promise<GetInfoResponse> {
  const nwc = await openWallet(community, uri)
  try {
    const info = await nwc.getInfo()
    return { ...info, methods: z.array(z.string()).catch([]).parse(info.methods) }
  } catch (error) {
    if (!(error instanceof NWCError)) throw error
    throw new Refusal('invalid', `the wallet did not answer get_info: ${error.message.slice(0, 300)}`)
  } finally {
    nwc.close()
  }
}

/** The wallet's own words, made fit to store and show. */
function labelOf(value: unknown): string | null {
  return (typeof value === 'string' && value.slice(0, 100).replace(/[\p{Cc}\p{Cs}]/gu, '')) || null
}

async function retireWallet({ db, community }: ChangeContext): Promise<void> {
  await db.updateTable('till_wallets').set({ retired: 1 }).where('community_id', '=', community.id).execute()
}

async function viewOf(reader: Reader): Promise<z.infer<typeof TillView>> {
  const { wallet, identity } = await tillOf(reader)
  return {
    lightning: wallet
      ? {
          alias: wallet.alias,
          network: wallet.network,
          canSpend: wallet.can_spend === 1,
          connectedAt: wallet.connected_at,
        }
      : null,
    cashu: identity ? { npub: npubEncode(identity), mint: (await mintOf(reader, identity)) ?? null } : null,
  }
}

export const tillActions = [getTill, connectWallet, disconnectWallet, takeTokens]
