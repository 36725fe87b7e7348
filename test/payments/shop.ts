import { randomUUID } from 'node:crypto'
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest'
import { openHall, type Hall } from '../support/hall.ts'
import { startMint } from '../support/mint/index.ts'
import type { Person } from '../support/person.ts'
import type { EngineName } from '../support/storage.ts'
import { startWallet } from '../support/wallet.ts'

export const DAY = 86_400
export const PATIENCE = { timeout: 30_000 }

/** Moves the clock of the test and of its server, which share a process, until the test ends. */
export function useClock(): (seconds: number) => void {
  const now = Date.now.bind(Date)
  let ahead = 0
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() + ahead * 1000)
  onTestFinished(() => clock.mockRestore())
  return seconds => void (ahead += seconds)
}

export async function untilState(payer: Person, { id }: { id: string }, state: string) {
  await expect.poll(async () => (await payer.act('payments.get', { id })).state, PATIENCE).toBe(state)
  return payer.act('payments.get', { id })
}

export const rankOf = async (person: Person) => (await person.act('auth.me')).role

/** Gives a community a mint, and an identity whose wallet takes its tokens. */
export async function takeTokens(owner: Person, feePpk = 0) {
  const mint = await startMint({ feePpk })
  await owner.act('config.set', { mint_url: mint.url })
  const { npub } = await owner.act('identities.create', { name: 'Treasurer' })
  await expect(owner.act('till.cashu', { npub })).rejects.toThrow(/no identity with a Cashu wallet/)
  await owner.act('wallet.create', { npub })
  await owner.act('till.cashu', { npub })
  return { mint, npub: npub as string, balance: async () => (await owner.act('wallet.balance', { npub })).balance }
}

/** A server, and an open relay for the wallets. Each shop is a new community with a wallet and a monthly plan. */
export function useShops(engine: EngineName, set = {}) {
  const halls = {} as { hall: Hall; walletRelay: Hall }
  beforeAll(async () => {
    halls.walletRelay = await openHall({ open: true })
    halls.hall = await openHall({ engine, set: { allow_private_network: true, ...set } })
  })
  afterAll(async () => {
    await halls.hall.close()
    await halls.walletRelay.close()
  })

  return async function openShop(planFields = {}) {
    const { hall, walletRelay } = halls
    const { url } = await hall.owner.act('servers.create', { name: `Shop ${randomUUID().slice(0, 8)}` })
    const owner = hall.owner.at(url)
    const newWallet = () => startWallet(walletRelay.wsUrl)
    const wallet = await newWallet()
    await owner.act('till.connect', { uri: wallet.uri })
    const plan = await owner.act('plans.create', { name: 'Monthly', priceSats: 100, periodDays: 30, ...planFields })
    const invoice = (payer: Person, { id } = plan) => payer.act('payments.invoice', { planId: id })
    return {
      hall,
      url: url as string,
      owner,
      wallet,
      newWallet,
      plan,
      invoice,
      stranger: () => hall.stranger().at(url),
      buy: async (payer: Person, wanted = plan) => {
        const payment = await invoice(payer, wanted)
        await wallet.receive(payment.invoice)
        return untilState(payer, payment, 'paid')
      },
    }
  }
}
