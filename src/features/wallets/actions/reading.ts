import { npubEncode } from 'nostr-tools/nip19'
import { z } from 'zod'
import { defineQuery, defineTask, type Context } from '../../../community/actions/define.ts'
import { Id, pageOf, Paging } from '../../../community/actions/fields.ts'
import { Npub } from '../../identities/fields.ts'
import { listIdentities } from '../../identities/keys.ts'
import { openRow, requireOperation } from '../journal/operations.ts'
import { balanceOf, heldProofs } from '../journal/proofs.ts'
import { openMint } from '../mint/client.ts'
import { mapGently } from '../mint/outputs.ts'
import { keyOf, UNIT, type Wallet } from '../model.ts'
import { requireWallet } from '../wallet.ts'
import { success, Success, Transaction, transactionOf, TransactionType, usableWallet } from './fields.ts'

const WalletInfo = z.object({
  npub: z.string(),
  mint: z.string(),
  unit: z.literal(UNIT),
  p2pkPub: z.string(),
  balance: z.int(),
  pendingBalance: z.int(),
  createdAt: z.int(),
})

async function infoOf(context: Context, wallet: Wallet): Promise<z.infer<typeof WalletInfo>> {
  const { unspent: balance, reserved: pendingBalance } = await balanceOf(context, wallet)
  const { identity, mint, p2pk_pubkey: p2pkPub, created_at: createdAt } = wallet
  return { npub: npubEncode(identity), mint, unit: UNIT, p2pkPub, balance, pendingBalance, createdAt }
}

const listWallets = defineQuery({
  name: 'wallet.list',
  summary: 'List the wallets of the identities that you may use',
  route: 'GET /api/wallets',
  needs: 'member',
  input: z.object(Paging),
  output: Success.extend({ mint: z.string().describe('That of new wallets, or empty'), wallets: z.array(WalletInfo) }),
  async run(context, paging) {
    const { db, community } = context
    const usable = new Set((await listIdentities.run(context, {})).map(({ pubkey }) => pubkey))
    const rows = await db
      .selectFrom('wallets')
      .selectAll()
      .where('community_id', '=', community.id)
      .orderBy('created_at')
      .orderBy('identity')
      .execute()
    const own = rows.filter(row => usable.has(row.identity))
    const wallets = await Promise.all(pageOf(own, paging).map(row => infoOf(context, row)))
    return { success, mint: community.settings.mint_url, wallets }
  },
})

const walletInfo = defineQuery({
  name: 'wallet.info',
  summary: "Show a wallet's mint, P2PK key and balance",
  route: 'GET /api/wallet/:npub/info',
  needs: 'member',
  input: z.object({ npub: Npub }),
  output: Success.extend({ walletInfo: WalletInfo }),
  run: async (context, { npub }) => ({ success, walletInfo: await infoOf(context, await usableWallet(context, npub)) }),
})

const walletBalance = defineQuery({
  name: 'wallet.balance',
  summary: "Show a wallet's balance in sats",
  route: 'GET /api/wallet/:npub/balance',
  needs: 'member',
  input: z.object({ npub: Npub }),
  output: Success.extend({
    balance: z.int().describe('What can be spent now'),
    details: z.object({ unspentBalance: z.int(), pendingBalance: z.int().describe('Held by pending transactions') }),
  }),
  async run(context, { npub }) {
    const { unspent, reserved } = await balanceOf(context, await usableWallet(context, npub))
    return { success, balance: unspent, details: { unspentBalance: unspent, pendingBalance: reserved } }
  },
})

const listTransactions = defineQuery({
  name: 'wallet.transactions',
  summary: "List a wallet's transactions, newest first",
  route: 'GET /api/wallet/:npub/transactions',
  needs: 'member',
  input: z.object({
    npub: Npub,
    limit: z.int().min(1).max(500).default(50).describe('Most items to give'),
    skip: z.int().min(0).max(1_000_000_000).default(0).describe('Items to skip'),
    transaction_type: TransactionType.optional().describe('Only this type'),
  }),
  output: Success.extend({
    transactions: z.array(Transaction),
    pagination: z.object({ total: z.int(), limit: z.int(), skip: z.int(), has_more: z.boolean() }),
  }),
  async run(context, { npub, limit, skip, transaction_type: type }) {
    const wallet = await usableWallet(context, npub)
    const matching = context.db
      .selectFrom('wallet_operations')
      .where(where => where.and({ ...keyOf(wallet), ...(type && { type }) }))
    const rows = await matching.selectAll().orderBy('position', 'desc').limit(limit).offset(skip).execute()
    const { total } = await matching.select(({ fn }) => fn.countAll<number>().as('total')).executeTakeFirstOrThrow()
    const transactions = rows.map(row => transactionOf(openRow(context, row)))
    return { success, transactions, pagination: { total, limit, skip, has_more: skip + rows.length < total } }
  },
})

const showTransaction = defineQuery({
  name: 'wallet.transaction',
  summary: 'Show one transaction, with the token that it sent or the preimage that it got',
  route: 'GET /api/wallet/:npub/transactions/:id',
  needs: 'member',
  input: z.object({ npub: Npub, id: Id.describe('The transaction') }),
  output: Success.extend({
    transaction: Transaction.extend({ encodedToken: z.string().optional(), preimage: z.string().optional() }),
  }),
  async run(context, { npub, id }) {
    await usableWallet(context, npub)
    const operation = await requireOperation(context, npub, id)
    const { encodedToken, preimage } = operation.journal
    return { success, transaction: { ...transactionOf(operation), encodedToken, preimage } }
  },
})

const Proofs = z
  .array(z.looseObject({ secret: z.string().max(2000) }))
  .max(1000)
  .optional()
  .describe("Default: the wallet's own")

const ProofReport = Success.extend({
  states: z.array(z.object({ Y: z.string(), state: z.enum(['UNSPENT', 'PENDING', 'SPENT']) })),
  spentCount: z.int(),
  unspentCount: z.int(),
  pendingCount: z.int(),
  consistent: z.boolean().describe('False if the mint has spent or holds one that the wallet counts as free'),
})

const checkProofs = {
  needs: 'member',
  unaudited: true,
  secrets: ['proofs'],
  input: z.object({ npub: Npub, proofs: Proofs }),
  output: ProofReport,
  plan: (context: Context, { npub }: { npub: string }) => usableWallet(context, npub).then(() => []),
  run: reportProofs,
} as const

async function reportProofs(
  context: Context,
  { npub, proofs }: { npub: string; proofs?: { secret: string }[] },
): Promise<z.infer<typeof ProofReport>> {
  const wallet = await requireWallet(context, npub)
  const mint = await openMint(context, wallet.mint)
  const asked = proofs
    ? await mapGently(proofs, ({ secret }) => ({ y: mint.cashu.hashToCurve(Buffer.from(secret)).toHex(true) }))
    : await heldProofs(context, wallet)
  const answers = await mint.statesOf(asked)
  const states = asked.map(({ y }, at) => ({ Y: y, state: answers[at] ?? 'PENDING' }))
  // Read after the mint's answer, so that what the wallet itself spent meanwhile is no mismatch.
  const free = new Set((await heldProofs(context, wallet)).filter(row => row.state === 'unspent').map(({ y }) => y))
  const count = (wanted: string): number => answers.filter(state => state === wanted).length
  const consistent = states.every(({ Y, state }) => state === 'UNSPENT' || !free.has(Y))
  const counts = { spentCount: count('SPENT'), unspentCount: count('UNSPENT'), pendingCount: count('PENDING') }
  return { success, states, ...counts, consistent }
}

export const readingActions = [
  listWallets,
  walletInfo,
  walletBalance,
  listTransactions,
  showTransaction,
  defineTask({
    ...checkProofs,
    name: 'wallet.status',
    summary: "Ask the mint about a wallet's proofs",
    route: 'GET /api/wallet/:npub/proofs/status',
  }),
  defineTask({
    ...checkProofs,
    name: 'wallet.proofs',
    summary: 'Ask the mint about given proofs, which a body keeps out of URLs',
    route: 'POST /api/wallet/:npub/proofs/status',
  }),
]
