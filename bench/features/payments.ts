// The time from a wallet's notification to access. Run: npx tsx bench/features/payments.ts
import { cpus, loadavg } from 'node:os'
import { createClient } from '../../src/nostr/api/client.ts'
import { openHall } from '../../test/support/hall.ts'
import { openWallet } from '../../test/support/wallet.ts'

const PAYMENTS = 30

const walletRelay = await openHall({ open: true })
const hall = await openHall({ set: { allow_private_network: true } })
const wallet = await openWallet(walletRelay.wsUrl)
await hall.owner.act('till.connect', { uri: wallet.uri })
const owner = createClient({ url: hall.url, signer: hall.owner })
const plan = await owner.call('plans.create', { name: 'Monthly', priceSats: 100, periodDays: 30 })
const watcher = await hall.owner.connect()
await watcher.subscribe('joins', { kinds: [8000] })

const times = []
for (let count = 0; count < PAYMENTS; count++) {
  const buyer = createClient({ url: hall.url, signer: hall.stranger() })
  const { invoice } = await buyer.call('payments.invoice', { planId: plan.id })
  if (!invoice) throw new Error('the wallet made no invoice')
  const start = performance.now()
  // The relay announces a member only once the membership is in force.
  await Promise.all([wallet.receive(invoice), watcher.next('joins')])
  times.push(Math.round(performance.now() - start))
}
times.sort((a, b) => a - b)
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}, load ${loadavg()[0]}`)
console.log(`median ${times[PAYMENTS / 2]} ms, slowest ${times.at(-1)} ms`)

watcher.close()
wallet.close()
await hall.close()
await walletRelay.close()
