import { expect, onTestFinished, test, vi } from 'vitest'
import WebSocket from 'ws'
import { NWC } from '../../src/nostr/index.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'

test("every method works with Alby's wallet service", async () => {
  vi.stubGlobal('WebSocket', WebSocket)
  onTestFinished(() => void vi.unstubAllGlobals())
  const { NWCWalletService, NWCWalletServiceKeyPair } = await import('@getalby/sdk/nwc')
  const hall = await startHall({ open: true })
  const [wallet, client] = [createKey(), createKey()]
  const walletSecret = Buffer.from(wallet.secret).toString('hex')
  const service = new NWCWalletService({ relayUrl: hall.wsUrl })
  await service.publishWalletServiceInfoEvent(walletSecret, ['get_info', 'pay_invoice'], [])

  // Each handler sends back what it was asked.
  const echo =
    (extra = {}) =>
    async (request = {}): Promise<any> => ({ result: { ...request, ...extra }, error: undefined })
  const stop = await service.subscribe(new NWCWalletServiceKeyPair(walletSecret, client.pubkey), {
    getInfo: echo({ alias: 'Alby' }),
    getBalance: echo({ balance: 21_000 }),
    makeInvoice: echo({ invoice: 'lnbc1made' }),
    payInvoice: async ({ invoice, amount }) => ({
      result: { preimage: invoice, fees_paid: amount ?? 0 },
      error: undefined,
    }),
    payKeysend: echo({ preimage: 'keysent' }),
    lookupInvoice: echo({ state: 'settled' }),
    listTransactions: echo({ transactions: [] }),
    signMessage: echo({ signature: 'signed' }),
  })
  const nwc = new NWC(`nostr+walletconnect://${wallet.pubkey}?relay=${hall.wsUrl}&secret=${client.nsec}`)
  onTestFinished(() => {
    nwc.close()
    stop()
    service.close()
  })
  await expect.poll(async () => (await hall.owner.http('GET', '/metrics')).body).toMatch(/^guildhall_subscriptions 1$/m)

  await nwc.connect()
  expect(await nwc.getInfo()).toEqual({ alias: 'Alby' })
  expect(await nwc.getBalance()).toEqual({ balance: 21_000 })
  expect(await nwc.makeInvoice({ amount: 5000, description: 'té' })).toEqual({
    amount: 5000,
    description: 'té',
    invoice: 'lnbc1made',
  })
  expect(await nwc.payInvoice('lnbc1due', 3)).toEqual({ preimage: 'lnbc1due', fees_paid: 3 })
  expect(await nwc.payKeysend({ amount: 1, pubkey: '02aa' })).toMatchObject({ pubkey: '02aa', preimage: 'keysent' })
  expect(await nwc.lookupInvoice({ payment_hash: 'ff' })).toEqual({ payment_hash: 'ff', state: 'settled' })
  expect(await nwc.listTransactions({ limit: 2 })).toEqual({ limit: 2, transactions: [] })
  expect(await nwc.signMessage('hello')).toEqual({ message: 'hello', signature: 'signed' })
  await expect(nwc.getBudget()).rejects.toMatchObject({ name: 'NWCWalletError', code: 'NOT_IMPLEMENTED' })
})
