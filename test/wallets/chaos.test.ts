import { getTokenMetadata } from '@cashu/cashu-ts'
import { describe, expect, test } from 'vitest'
import { makeInvoice } from '../support/invoice.ts'
import { createKey } from '../support/keys.ts'
import { startMint, type Fault } from '../support/mint/index.ts'
import { createPerson } from '../support/person.ts'
import { serveProcess } from '../support/process.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'
import { makeWallet } from './support.ts'

const SEED = Number(process.env.TEST_SEED ?? 1)
const ROUNDS = Number(process.env.TEST_ROUNDS ?? 4)
const CALLERS = 4
const CALLS_EACH = 4
const PUBLIC_URL = 'http://hall.test'
const MOVES_SATS = /^\/v1\/(swap|m\w+\/bolt11)$/

/** The seed fixes the choices. Their order in time is the machine's. */
function diceOf(seed: number) {
  let state = seed
  const below = (limit: number) => Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * limit)
  return { below, pick: <T>(items: T[]) => items[below(items.length)]! }
}

const total = (amounts: number[]) => amounts.reduce((sum, amount) => sum + amount, 0)
const worthOf = (token: string) => getTokenMetadata(token).amount.toNumber()

describe.each(ENGINES)('on %s', engine => {
  test(`the sats add up after random operations, faults and kills (seed ${SEED})`, { timeout: 280_000 }, async () => {
    const { below, pick } = diceOf(SEED * 7919)
    const mint = await startMint({ feePpk: 100 })
    const { dataDir, databaseUrl } = await freshDatabase(engine)
    const ownerKey = createKey()
    const startNode = async () => {
      const place = databaseUrl ? ['--database-url', databaseUrl] : ['--data', dataDir]
      const options = [
        '--public-url',
        PUBLIC_URL,
        '--admin-pubkey',
        ownerKey.pubkey,
        '--set',
        'rate_limits_enabled=false',
      ]
      const server = await serveProcess([...place, ...options], {
        env: { GUILDHALL_SECRET: 'a secret for tests', MINT_URL: mint.url },
      })
      return { ...server, owner: createPerson({ url: server.httpUrl, publicUrl: PUBLIC_URL }, ownerKey) }
    }
    const nodes = [await startNode(), ...(databaseUrl ? [await startNode()] : [])]
    const npubs: string[] = []
    for (const amount of [1023, 2047]) npubs.push((await makeWallet(nodes[0]!.owner, mint.token(amount))).npub)
    const act = (verb: string, npub: string, input = {}) => pick(nodes).owner.act(`wallet.${verb}`, { npub, ...input })

    const tokens = [mint.token(20)]
    const outsideTokens = [...tokens]
    // Each wallet has a few invoices, so that they are asked for more than once.
    const bills = new Map(
      npubs.map(npub => [npub, [7, 12, 20].map(sats => makeInvoice({ millisats: sats * 1000 }).invoice)]),
    )
    const moves: ((npub: string) => Promise<unknown>)[] = [
      async npub => mint.lightning.pay((await act('mint', npub, { amount: 1 + below(40) })).invoice),
      async npub => tokens.push((await act('send', npub, { amount: 2 + below(40) })).encodedToken),
      async npub => tokens.push((await act('send', npub, { amount: 8, recipientPubkey: pick(npubs) })).encodedToken),
      npub => act('receive', npub, { encodedToken: pick(tokens) }),
      npub => act('receive', npub, { encodedToken: tokens.at(-1) }),
      npub => act('melt', npub, { invoice: pick(bills.get(npub)!) }),
      npub => act('check', npub),
    ]
    const errors: string[] = []
    const call = () => pick(moves)(pick(npubs)).catch((error: Error) => void errors.push(error.message))

    for (let round = 0; round < ROUNDS; round++) {
      const victim = below(nodes.length)
      const killAt = 3 + below(6)
      let requests = 0
      let isKilled = false
      mint.intercept = async ({ path, perform }) => {
        if (!MOVES_SATS.test(path)) return below(25) === 0 ? 'drop-reply' : undefined
        mint.lightning.payments = pick(['succeed', 'succeed', 'fail', 'hang'] as const)
        if (++requests !== killAt)
          return pick<Fault | undefined>([undefined, undefined, 'drop-reply', 'drop-request', 'crash'])
        // The mint does the work just before or just after the node dies.
        if (round % 2 === 0) perform()
        await nodes[victim]!.stop('SIGKILL')
        isKilled = true
      }
      const caller = async () => {
        for (let calls = 0; calls < CALLS_EACH || !isKilled; calls++) await call()
      }
      await Promise.all(Array.from({ length: CALLERS }, caller))
      mint.lightning.resolve(below(2) === 0)
      if (round === 1) mint.ledger.rotate({ feePpk: 250 })
      nodes[victim] = await startNode()
    }

    mint.intercept = undefined
    mint.lightning.payments = 'succeed'
    mint.lightning.resolve(true)
    const historyOf = async (npub: string): Promise<any[]> =>
      (await act('transactions', npub, { limit: 500 })).transactions
    const isUnpaid = ({ transaction_type, invoice }: any) =>
      transaction_type === 'minted' && mint.lightning.quoteOf(invoice).state === 'UNPAID'
    const unsettled = async () =>
      (await Promise.all(npubs.map(historyOf))).flat().filter(t => t.status === 'pending' && !isUnpaid(t))
    await expect.poll(unsettled, { interval: 500, timeout: 90_000 }).toEqual([])

    const balances: number[] = []
    const paid: string[] = []
    for (const [at, npub] of npubs.entries()) {
      const done = (await historyOf(npub)).filter(({ status }) => status === 'done')
      const ofType = (type: string) => done.filter(({ transaction_type }) => transaction_type === type)
      const cameIn = total([...ofType('minted'), ...ofType('received')].map(({ amount }) => amount))
      const wentOut = total([...ofType('sent'), ...ofType('melted')].map(({ amount, fee }) => amount + fee))
      expect((await act('balance', npub)).details).toEqual({ unspentBalance: cameIn - wentOut, pendingBalance: 0 })
      expect(await act('status', npub)).toMatchObject({ consistent: true })
      balances[at] = cameIn - wentOut
      paid.push(...ofType('melted').map(({ invoice }) => invoice))
      for (const { id } of ofType('sent'))
        outsideTokens.push((await act('transaction', npub, { id })).transaction.encodedToken)
    }
    // Every sat that the mint owes is in a wallet, or in a token that nobody has redeemed.
    const inTokens = total(outsideTokens.filter(token => mint.isUnspent(token)).map(worthOf))
    expect(total(balances) + inTokens).toBe(mint.ledger.outstanding)
    expect(mint.lightning.paid.toSorted()).toEqual([...new Set(paid)].sort())
    expect([...mint.lightning.mintQuotes.values()].filter(({ state }) => state === 'PAID')).toEqual([])
    expect(errors.filter(message => message.startsWith('500'))).toEqual([])
  })
})
