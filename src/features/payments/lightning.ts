import type { Service } from '../../community/services.ts'
import type { Community } from '../../community/state/model.ts'
import { isHex64 } from '../../nostr/hex.ts'
import { NWCWalletError } from '../../nostr/nwc/errors.ts'
import type { NWC, Transaction } from '../../nostr/nwc/index.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { guardedSockets } from '../../runtime/outbound/socket.ts'
import type { Payment, TillWallet } from './rows.ts'
import { expire, settle, type Parts, type Receipt } from './settle.ts'

const REPLY_TIMEOUT_MS = 15_000
/** A payment can be on its way when the invoice expires, and a wallet's clock can be behind ours. */
export const LATE_SECONDS = 120

interface WalletLines {
  /** A client that also listens for the wallet's notifications. */
  to(community: Community, wallet: TillWallet): Promise<NWC>
  closeUnused(): Promise<void>
}

export async function openWallet(community: Community, uri: string): Promise<NWC> {
  const { NWC } = await import('../../nostr/nwc/index.ts')
  const nwc = new NWC(uri, { openSocket: guardedSockets(() => community.settings) })
  nwc.replyTimeout = REPLY_TIMEOUT_MS
  return nwc
}

/** This node's connections to the communities' wallets. */
export const walletLines: Service<WalletLines> = parts => {
  const { keyring, logger, storage } = parts.instance
  const lines = new Map<string, Promise<NWC>>()
  const underWay = new Set<Promise<void>>()
  let isClosed = false

  async function open(community: Community, uri: string): Promise<NWC> {
    const nwc = await openWallet(community, uri)
    nwc.on('payment_received', ({ notification }) => {
      const checking = followUp(parts, community, notification.payment_hash)
        .catch(({ message }: Error) => logger.warn({ cause: message }, 'a notified payment was not confirmed'))
        .finally(() => underWay.delete(checking))
      underWay.add(checking)
    })
    return nwc
  }

  return {
    to(community, wallet) {
      if (isClosed) throw new Refusal('error', 'the server is stopping; try again shortly')
      const line = lines.get(wallet.id) ?? open(community, keyring.unsealText(wallet.sealed_uri))
      lines.set(wallet.id, line)
      return line
    },
    async closeUnused() {
      for (const [id, line] of [...lines]) {
        if (await storage.db.selectFrom('till_wallets').select('id').where('id', '=', id).executeTakeFirst()) continue
        lines.delete(id)
        await hangUp(line)
      }
    },
    async close() {
      isClosed = true
      await Promise.all([...lines.values()].map(hangUp))
      await Promise.all(underWay)
    },
  }
}

function hangUp(line: Promise<NWC>): Promise<void> {
  return line.then(nwc => nwc.close())
}

/** A notification is only a reason to look. */
async function followUp(parts: Parts, community: Community, payment_hash: unknown): Promise<void> {
  if (!isHex64(payment_hash)) return
  const payment = await parts.instance.storage.db
    .selectFrom('payments')
    .selectAll()
    .where(where => where.and({ community_id: community.id, payment_hash, paid_at: null }))
    .executeTakeFirst()
  if (payment) await checkInvoice(parts, community, payment)
}

/** Asks the wallet that made an invoice what became of it. Only its answer settles or expires a payment. */
export async function checkInvoice(parts: Parts, community: Community, payment: Payment): Promise<void> {
  const { storage } = parts.instance
  const { community_id, id, payment_hash, payee } = payment
  if (payment_hash === null) return
  const wallet = await storage.db
    .selectFrom('till_wallets')
    .selectAll()
    .where(where => where.and({ community_id, id: payee }))
    .executeTakeFirst()
  if (!wallet) throw new Refusal('conflict', 'the wallet that made this invoice is no longer connected')

  const { isSettled } = await import('../../nostr/nwc/payer.ts')
  const wasOver = unixNow() > payment.expires_at + LATE_SECONDS
  const found = await lookUp(await parts.site.service(walletLines).to(community, wallet), payment_hash)
  if (found && isSettled(found)) return settle(parts, community, id, receiptOf(payment, found))
  if (wasOver && found?.state !== 'accepted') await expire(parts, payment)
}

async function lookUp(nwc: NWC, payment_hash: string): Promise<Transaction | undefined> {
  const found = await nwc.lookupInvoice({ payment_hash }).catch((error: unknown) => {
    if (error instanceof NWCWalletError && error.code === 'NOT_FOUND') return undefined
    throw error
  })
  if (found && found.payment_hash !== payment_hash) {
    throw new Refusal('error', "the community's wallet answered about another invoice")
  }
  return found
}

function receiptOf({ price_sats }: Payment, { amount }: Transaction): Receipt {
  const sats = Number.isSafeInteger(amount) ? Math.floor(Math.max(0, amount) / 1000) : 0
  return { sats, shortfall: sats < price_sats ? `the wallet got ${sats} of ${price_sats} sats` : undefined }
}
