import { z } from 'zod'
import { defineAction, defineTask } from '../../../community/actions/define.ts'
import { done, Done } from '../../../community/actions/fields.ts'
import { requireEmptyWallets } from '../../../community/servers/funds.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { findIdentity } from '../../identities/access.ts'
import { Npub } from '../../identities/fields.ts'
import { balanceOf } from '../journal/proofs.ts'
import { USUAL_GAP } from '../mint/scan.ts'
import { configuredMint, createWallet } from '../operations/create.ts'
import { restore } from '../operations/restore.ts'
import { destroyWallet } from '../removal.ts'
import { findWallet, mnemonicOf, requireWallet } from '../wallet.ts'
import { success, Success, usableWallet } from './fields.ts'

const create = defineTask({
  name: 'wallet.create',
  summary: "Give an identity a Cashu wallet at the community's mint; a repeat changes nothing in it",
  route: 'POST /api/wallet/create',
  needs: 'member',
  creates: true,
  input: z.object({ npub: Npub }),
  output: Success.extend({ walletDetails: z.object({ mint: z.string(), p2pkPub: z.string() }) }),
  async plan(context, { npub }) {
    await findIdentity(context, npub)
    if (!(await findWallet(context, npub))) configuredMint(context)
    return ['wallet']
  },
  async run(context, { npub }) {
    const { mint, p2pk_pubkey } = await createWallet(context, npub, context.commit)
    return { success, walletDetails: { mint, p2pkPub: p2pk_pubkey } }
  },
})

// A task, since the dry run of a change gives its result and leaves no audit entry.
const exportSeed = defineTask({
  name: 'wallet.export',
  summary: "Show a wallet's seed words; the audit log records it",
  route: 'POST /api/wallet/:npub/export',
  needs: 'owner',
  input: z.object({ npub: Npub }),
  output: Success.extend({ mint: z.string(), mnemonic: z.string() }),
  plan: (context, { npub }) => usableWallet(context, npub).then(() => []),
  run: ({ commit }, { npub }) =>
    commit(async context => {
      const wallet = await requireWallet(context, npub)
      context.audit({ target: npub })
      return { success, mint: wallet.mint, mnemonic: mnemonicOf(context, wallet) }
    }),
})

const restoreSeed = defineTask({
  name: 'wallet.restore',
  summary: "Recover a wallet's sats from its seed, and drop proofs that were spent elsewhere",
  route: 'POST /api/wallet/:npub/restore',
  needs: 'member',
  secrets: ['mnemonic'],
  input: z.object({
    npub: Npub,
    mnemonic: z.string().max(500).optional().describe("BIP 39 words for a new wallet. Default: the wallet's own"),
    gap: z.int().min(1).max(10_000).default(USUAL_GAP).describe('Unused slots in a row that end the search'),
  }),
  output: Success.extend({
    balance: z.int(),
    restoredAmount: z.int(),
    droppedAmount: z.int().describe('Counted before, though spent elsewhere'),
    pendingAmount: z.int().describe('In unfinished payments; restore again once they end'),
  }),
  async plan(context, { npub, mnemonic }) {
    await findIdentity(context, npub)
    await (mnemonic === undefined ? requireWallet(context, npub) : wordsOf(mnemonic))
    return ['wallet']
  },
  async run(context, { npub, mnemonic, gap }) {
    const words = mnemonic === undefined ? undefined : await wordsOf(mnemonic)
    const wallet = await createWallet(context, npub, context.commit, words)
    const amounts = await restore(context, wallet, gap)
    return { success, ...amounts, balance: (await balanceOf(context, wallet)).unspent }
  },
})

const remove = defineAction({
  name: 'wallet.remove',
  summary: 'Destroy a wallet with its seed and history',
  route: 'DELETE /api/wallet/:npub',
  needs: 'owner',
  destructive: true,
  input: z.object({
    npub: Npub,
    forfeit: z.int().min(0).optional().describe('Gives up what it holds and awaits. Must equal the sats that it holds'),
  }),
  output: Success.extend(Done.shape),
  async run(context, { npub, forfeit }) {
    const wallet = await usableWallet(context, npub)
    const { unspent, reserved } = await balanceOf(context, wallet)
    if (forfeit === undefined) await requireEmptyWallets(context, npub)
    else if (forfeit !== unspent + reserved) {
      throw new Refusal('conflict', `forfeit: this wallet holds ${unspent + reserved} sats, not ${forfeit}`)
    }
    await destroyWallet(context, wallet)
    context.audit({ target: npub })
    return { ...done, success }
  },
})

async function wordsOf(text: string): Promise<string> {
  const { validateWords } = await import('nostr-tools/nip06')
  const words = text.trim().toLowerCase().split(/\s+/).join(' ')
  if (!validateWords(words)) throw new Refusal('invalid', 'mnemonic: must be 12 to 24 English BIP 39 words, in order')
  return words
}

export const keepingActions = [create, exportSeed, restoreSeed, remove]
