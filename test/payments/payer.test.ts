import { expect, onTestFinished, test } from 'vitest'
import { NWC } from '../../src/nostr/index.ts'
import { startHall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { startWallet } from '../support/wallet.ts'

test("after a wallet's unclear refusal a payment is pending, in whichever form its invoice is given again", async () => {
  const wallet = await startWallet((await startHall({ open: true })).wsUrl)
  const nwc = new NWC(wallet.uri)
  onTestFinished(() => nwc.close())
  for (const code of ['INTERNAL', 'TIMEOUT']) {
    const { invoice } = makeInvoice({ millisats: 1000 })
    wallet.scripts.pay_invoice = (_, usual) => usual() && { error: { code, message: 'no answer from the node' } }
    await expect(nwc.payInvoice(invoice)).rejects.toMatchObject({ code, isPending: true })
    expect(await nwc.payInvoice(`LIGHTNING:${invoice.toUpperCase()}`)).toHaveProperty('preimage')
  }
  expect(wallet.millisats).toBe(998_000)
})
