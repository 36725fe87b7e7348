import * as nip04 from 'nostr-tools/nip04'
import * as nip44 from 'nostr-tools/nip44'
import { onTestFinished } from 'vitest'
import { readInvoice } from '../../src/nostr/invoice.ts'
import type { Transaction } from '../../src/nostr/nwc/index.ts'
import { RelayClient } from '../../src/nostr/relay/client.ts'
import { unixNow } from '../../src/nostr/time.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { makeInvoice } from './invoice.ts'
import { createKey } from './keys.ts'

/** The body of a reply, or nothing for silence. */
export type Script = (params: any, usual: () => object) => object | undefined | Promise<object | undefined>

export interface WalletOptions {
  /** The `encryption` tag of the info event. With null there is no info event. */
  encryption?: string | null
  millisats?: number
}

const refusal = (code: string, message: string) => ({ error: { code, message }, result: null })
const success = (result: object) => ({ error: null, result })

/** Invoices of scripted wallets, so that one can pay another. */
const lightning = new Map<string, { preimage: string; settle(): Promise<void> }>()

/** Closed when the test ends. */
export async function startWallet(relayUrl: string, options?: WalletOptions) {
  const wallet = await openWallet(relayUrl, options)
  onTestFinished(() => wallet.close())
  return wallet
}

/** A NIP-47 wallet on an open relay, with fake Lightning. The caller closes it. */
export async function openWallet(
  relayUrl: string,
  { encryption = 'nip44_v2 nip04', millisats = 1_000_000 }: WalletOptions = {},
) {
  const [key, client] = [createKey(), createKey()]
  const relay = new RelayClient(relayUrl, { reconnectMs: 20 })
  const conversationKey = nip44.getConversationKey(key.secret, client.pubkey)
  const seal = (body: object, isModern: boolean) =>
    isModern
      ? nip44.encrypt(JSON.stringify(body), conversationKey)
      : nip04.encrypt(key.secret, client.pubkey, JSON.stringify(body))

  const wallet = {
    key,
    uri: `nostr+walletconnect://${key.pubkey}?relay=${encodeURIComponent(relayUrl)}&secret=${Buffer.from(client.secret).toString('hex')}`,
    millisats,
    sendsNotifications: true,
    close: () => relay.close(),
    requests: [] as { method: string; params: any; event: NostrEvent }[],
    transactions: [] as Transaction[],
    /** By method, in place of the usual answer. */
    scripts: {} as Record<string, Script>,
    /** As if someone elsewhere had paid this wallet's invoice. */
    receive: (invoice: string) => lightning.get(invoice)!.settle(),
    /** In both ciphers, as real wallets do. */
    async notify(notification_type: string, notification: object) {
      for (const kind of [23196, 23197]) {
        const content = seal({ notification_type, notification }, kind === 23197)
        await relay.publish(key.sign({ kind, content, tags: [['p', client.pubkey]] }))
      }
    },
  }

  const methods: Record<string, (params: any) => object> = {
    get_info: () =>
      success({
        alias: 'Scripted wallet',
        network: 'mainnet',
        methods: Object.keys(methods),
        notifications: ['payment_received'],
      }),
    get_balance: () => success({ balance: wallet.millisats }),
    get_budget: () => success({ used_budget: 0, total_budget: 500_000, renewal_period: 'monthly' }),
    list_transactions: () => success({ transactions: wallet.transactions }),
    lookup_invoice({ invoice, payment_hash }) {
      const found = wallet.transactions.findLast(
        entry => entry.invoice === invoice || entry.payment_hash === payment_hash,
      )
      return found ? success(found) : refusal('NOT_FOUND', 'no such invoice')
    },
    make_invoice({ amount, description, expiry = 3600 }) {
      const { invoice, preimage, paymentHash } = makeInvoice({ millisats: amount, description, expiry })
      const times = { created_at: unixNow(), expires_at: unixNow() + expiry }
      const entry: Transaction = {
        type: 'incoming',
        state: 'pending',
        invoice,
        description,
        payment_hash: paymentHash,
        amount,
        ...times,
      }
      wallet.transactions.push(entry)
      const settle = async () => {
        Object.assign(entry, { state: 'settled', settled_at: unixNow(), preimage })
        wallet.millisats += amount
        if (wallet.sendsNotifications) await wallet.notify('payment_received', entry)
      }
      lightning.set(invoice, { preimage, settle })
      return success(entry)
    },
    // It would pay an invoice twice, so that a client which sends one twice is found out.
    pay_invoice({ invoice, amount: given }) {
      const { paymentHash: payment_hash, millisats: amount = given } = readInvoice(invoice)
      if (amount > wallet.millisats) return refusal('INSUFFICIENT_BALANCE', 'the balance is too low')
      const preimage = lightning.get(invoice)?.preimage ?? 'ab'.repeat(32)
      wallet.millisats -= amount
      wallet.transactions.push({
        type: 'outgoing',
        state: 'settled',
        invoice,
        payment_hash,
        amount,
        preimage,
        created_at: unixNow(),
      })
      void lightning.get(invoice)?.settle()
      return success({ preimage, fees_paid: 0 })
    },
  }

  async function answer(event: NostrEvent) {
    const isModern = event.tags.some(([name, value]) => name === 'encryption' && value === 'nip44_v2')
    const text = isModern
      ? nip44.decrypt(event.content, conversationKey)
      : nip04.decrypt(key.secret, client.pubkey, event.content)
    const { method, params } = JSON.parse(text)
    wallet.requests.push({ method, params, event })
    const usual = () => methods[method]?.(params) ?? refusal('NOT_IMPLEMENTED', `no ${method} here`)
    const body = await (wallet.scripts[method] ?? usual)(params, usual)
    if (!body) return
    const tags = [
      ['p', client.pubkey],
      ['e', event.id],
    ]
    await relay
      .publish(key.sign({ kind: 23195, tags, content: seal({ result_type: method, ...body }, isModern) }))
      .catch(() => undefined)
  }

  if (encryption !== null) {
    await relay.publish(
      key.sign({ kind: 13194, content: Object.keys(methods).join(' '), tags: [['encryption', encryption]] }),
    )
  }
  await new Promise(onEose =>
    relay.subscribe([{ kinds: [23194], '#p': [key.pubkey] }], { onEvent: event => void answer(event), onEose }),
  )
  return wallet
}

export type ScriptedWallet = Awaited<ReturnType<typeof startWallet>>
