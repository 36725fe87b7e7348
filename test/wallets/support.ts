import { getEncodedToken, sumProofs, Wallet } from '@cashu/cashu-ts'
import { expect } from 'vitest'
import { createKey } from '../support/keys.ts'
import { openMint, type TestMint } from '../support/mint/index.ts'
import type { Person } from '../support/person.ts'

export type Purse = Awaited<ReturnType<typeof makeIdentity>>

/** A new identity, with calls to its wallet. */
export async function makeIdentity(owner: Person) {
  const key = createKey()
  await owner.act('identities.import', { name: key.npub, nsec: key.nsec })
  const act = (verb: string, input: object = {}) => owner.act(`wallet.${verb}`, { npub: key.npub, ...input })
  return {
    ...key,
    act,
    balance: async (): Promise<number> => (await act('balance')).balance,
    held: async (): Promise<number> => (await act('balance')).details.pendingBalance,
    last: async () => (await act('transactions')).transactions[0],
  }
}

export async function makeWallet(owner: Person, token?: string): Promise<Purse> {
  const purse = await makeIdentity(owner)
  await purse.act('create')
  if (token) await purse.act('receive', { encodedToken: token })
  return purse
}

export interface Counterpart extends Pick<TestMint, 'url' | 'close'> {
  pay(invoice: string): void
  /** A token from another wallet, that of cashu-ts. */
  token(amount: number): Promise<string>
  /** That wallet takes a token in, and gives the sats that it got. */
  redeem(token: string, privkey?: string): Promise<number>
}

/** The mint at TEST_MINT_URL, whose invoices must pay themselves, or else our own. */
export async function openCounterpart(): Promise<Counterpart> {
  const own = process.env.TEST_MINT_URL ? undefined : await openMint({ feePpk: 100 })
  const url = own?.url ?? process.env.TEST_MINT_URL!.replace(/\/$/, '')
  const pay = (invoice: string) => own?.lightning.pay(invoice)
  const wallet = new Wallet(url)
  await wallet.loadMint()
  return {
    url,
    pay,
    close: async () => own?.close(),
    async token(amount) {
      const { quote, request } = await wallet.createMintQuoteBolt11(amount)
      pay(request)
      await expect.poll(async () => (await wallet.checkMintQuoteBolt11(quote)).state, { interval: 200 }).toBe('PAID')
      return getEncodedToken({ mint: url, unit: 'sat', proofs: await wallet.mintProofsBolt11(amount, quote) })
    },
    redeem: async (token, privkey) => sumProofs(await wallet.receive(token, { privkey })).toNumber(),
  }
}
