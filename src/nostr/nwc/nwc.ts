import type { OpenSocket } from '../relay/socket.ts'
import { parseConnectionString } from './connection-string.ts'
import { NWCConnectionError, NWCTimeoutError } from './errors.ts'
import { Line } from './line.ts'
import { listen } from './notifications.ts'
import { Payer, requireProof, type PaymentStatus, type UnsettledPayments } from './payer.ts'
import type * as Nip47 from './types.ts'

export interface NWCOptions {
  openSocket?: OpenSocket
  unsettled?: UnsettledPayments
}

type Handler = (notification: Nip47.Nip47Notification) => void

const QUICK_READ_MS = 10_000
const TRIES_OF_A_READ = 3

/** A Nostr Wallet Connect (NIP-47) client. Amounts are in millisats. */
export class NWC {
  static parseConnectionString(uri: string): Nip47.NWCConnectionOptions {
    return parseConnectionString(uri)
  }

  replyTimeout = 60_000
  publishTimeout = 5000

  readonly #connection: Nip47.NWCConnectionOptions
  readonly #openSocket?: OpenSocket
  readonly #payer: Payer
  readonly #handlers = new Map<string, Set<Handler>>()
  #line?: Line
  #listening?: ReturnType<typeof listen>
  #isClosed = false

  constructor(uri: string, { openSocket, unsettled = new Map() }: NWCOptions = {}) {
    this.#connection = parseConnectionString(uri)
    this.#openSocket = openSocket
    this.#payer = new Payer(this, unsettled)
  }

  get connected(): boolean {
    return this.#line?.isConnected ?? false
  }

  /** A request connects by itself, but not after `close`. */
  async connect(): Promise<void> {
    this.#isClosed = false
    await this.#openLine().connect()
    await this.#listenForHandlers()
  }

  /** Drops subscriptions and handlers too. */
  close(): void {
    this.#isClosed = true
    this.#listening?.stop()
    this.#line?.close()
    this.#line = this.#listening = undefined
    this.#handlers.clear()
  }

  getInfo(): Promise<Nip47.GetInfoResponse> {
    return this.#read('get_info', {}, QUICK_READ_MS)
  }

  getBalance(): Promise<Nip47.GetBalanceResponse> {
    return this.#read('get_balance', {}, QUICK_READ_MS)
  }

  getBudget(): Promise<Nip47.GetBudgetResponse> {
    return this.#read('get_budget', {}, QUICK_READ_MS)
  }

  listTransactions(request: Nip47.ListTransactionsRequest = {}): Promise<Nip47.ListTransactionsResponse> {
    return this.#read('list_transactions', request, QUICK_READ_MS)
  }

  lookupInvoice(request: Nip47.LookupInvoiceRequest): Promise<Nip47.Transaction> {
    return this.#read('lookup_invoice', request, this.replyTimeout)
  }

  makeInvoice(request: Nip47.MakeInvoiceRequest): Promise<Nip47.Transaction> {
    return this.#call('make_invoice', request)
  }

  signMessage(message: string): Promise<Nip47.SignMessageResponse> {
    return this.#call('sign_message', { message })
  }

  /** After an error that `isPending`, calling this again looks the payment up and does not send it. */
  payInvoice(invoice: string, amount?: number): Promise<Nip47.PayResponse> {
    return this.#payer.pay(invoice, () => this.#call('pay_invoice', { invoice, amount }))
  }

  /** Asks the wallet what became of a payment. While it cannot say, the payment is pending. */
  checkPayment(invoice: string): Promise<PaymentStatus> {
    return this.#payer.check(invoice)
  }

  /** Each call is a payment of its own. After an error that `isPending`, look at `listTransactions` first. */
  payKeysend(request: Nip47.PayKeysendRequest): Promise<Nip47.PayResponse> {
    return requireProof(this.#call('pay_keysend', request))
  }

  /** Gives a function that unsubscribes. */
  async subscribeNotifications(handler: Handler, types?: Nip47.Nip47NotificationType[]): Promise<() => void> {
    if (!this.#line?.isConnected) throw new NWCConnectionError('not connected; call connect() first')
    const onNotification: Handler = notification => {
      if (!types || types.includes(notification.notification_type)) handler(notification)
    }
    const { ready, stop } = listen(this.#line, onNotification, this.publishTimeout)
    await ready
    return stop
  }

  on(type: Nip47.Nip47NotificationType, handler: Handler): void {
    this.#handlers.set(type, (this.#handlers.get(type) ?? new Set()).add(handler))
    void this.#listenForHandlers()
  }

  off(type: Nip47.Nip47NotificationType, handler: Handler): void {
    const handlers = this.#handlers.get(type)
    if (handlers?.delete(handler) && handlers.size === 0) this.#handlers.delete(type)
    if (this.#handlers.size > 0) return
    this.#listening?.stop()
    this.#listening = undefined
  }

  #openLine(): Line {
    if (this.#isClosed) throw new NWCConnectionError('the connection was closed; call connect() to open it again')
    return (this.#line ??= new Line(this.#connection, this.#openSocket))
  }

  async #listenForHandlers(): Promise<void> {
    if (!this.#line || this.#handlers.size === 0) return
    const dispatch: Handler = notification =>
      this.#handlers.get(notification.notification_type)?.forEach(handler => handler(notification))
    await (this.#listening ??= listen(this.#line, dispatch, this.publishTimeout)).ready
  }

  async #call<T>(method: string, params: object, isRead = false, replyTimeout = this.replyTimeout): Promise<T> {
    const line = this.#openLine()
    void this.#listenForHandlers()
    return (await line.call({ method, params, isRead, replyTimeout, publishTimeout: this.publishTimeout })) as T
  }

  async #read<T>(method: string, params: object, timeout: number): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.#call<T>(method, params, true, Math.min(timeout, this.replyTimeout))
      } catch (error) {
        const isPassing = error instanceof NWCTimeoutError || error instanceof NWCConnectionError
        if (!isPassing || tries === TRIES_OF_A_READ || this.#isClosed) throw error
        this.#line?.dropSockets()
      }
    }
  }
}
