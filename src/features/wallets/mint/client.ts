import type * as Cashu from '@cashu/cashu-ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { unixNow } from '../../../nostr/time.ts'
import { isSameUrl } from '../../../nostr/url.ts'
import { desk } from '../desk.ts'
import { inBatches, UNIT, type Place } from '../model.ts'
import { guardedRequest } from './request.ts'

export interface Keyset {
  id: string
  isActive: boolean
  /** Past its final expiry, so the mint need not take its proofs any more. */
  hasLapsed: boolean
  /** Thousandths of a sat for each input. */
  feePpk: number
}

type ProofState = 'UNSPENT' | 'PENDING' | 'SPENT'

export interface MintClient {
  /** The library, which is loaded on first use. */
  cashu: typeof Cashu
  /** Calls the mint. A reply that the library cannot read becomes a refusal too. */
  ask<T>(call: (mint: Cashu.Mint) => Promise<T>): Promise<T>
  /** Asked anew for each operation, since keysets rotate. Only those in sats. */
  keysets(): Promise<Keyset[]>
  keysOf(id: string): Promise<Cashu.HasKeysetKeys>
  /** In the order given. */
  statesOf(proofs: readonly { y: string }[]): Promise<ProofState[]>
}

const STATES_PER_REQUEST = 100

export async function openMint({ site, community }: Place, url: string): Promise<MintClient> {
  const cashu = await import('@cashu/cashu-ts')
  const { signal, keys } = site.service(desk)
  // A flag or variable is the operator's word. A stored URL may be any admin's.
  const isOperators = community.pins.has('mint_url') && isSameUrl(url, community.settings.mint_url)
  const reach = isOperators ? { allow_private_network: true } : community.settings
  const customRequest = guardedRequest(reach, signal)

  const ask: MintClient['ask'] = async call => {
    try {
      return await call(new cashu.Mint(url, { customRequest }))
    } catch (error) {
      if (error instanceof Refusal) throw error
      throw new Refusal('error', `the mint does not speak Cashu as expected: ${(error as Error).message}`)
    }
  }

  async function fetchKeys(id: string): Promise<Cashu.Keys> {
    const [listed, given] = await ask(mint => Promise.all([mint.getKeySets(), mint.getKeys(id)]))
    const keyset = listed.keysets.find(candidate => candidate.id === id)
    const found = given.keysets.find(candidate => candidate.id === id)?.keys
    if (!keyset || !found || !cashu.Keyset.verifyKeysetId({ ...keyset, keys: found })) {
      throw new Refusal('error', `the mint's keys do not match their keyset id ${id.slice(0, 16)}`)
    }
    keys.set(`${url} ${id}`, found)
    return found
  }

  return {
    cashu,
    ask,
    async keysets() {
      return (await ask(mint => mint.getKeySets())).keysets
        .filter(({ unit, id }) => unit === UNIT && /^0[01][0-9a-f]+$/.test(id))
        .map(({ id, active, input_fee_ppk, final_expiry }) => {
          const hasLapsed = (final_expiry || Infinity) <= unixNow()
          return { id, isActive: active && !hasLapsed, hasLapsed, feePpk: input_fee_ppk ?? 0 }
        })
    },
    keysOf: async id => ({ id, keys: keys.get(`${url} ${id}`) ?? (await fetchKeys(id)) }),
    async statesOf(proofs) {
      const known = new Map<string, ProofState>()
      for (const batch of inBatches(proofs, STATES_PER_REQUEST)) {
        const { states } = await ask(mint => mint.check({ Ys: batch.map(({ y }) => y) }))
        for (const { Y, state } of states) known.set(Y, state)
      }
      return proofs.map(({ y }) => {
        const state = known.get(y)
        if (!state) throw new Refusal('error', 'the mint left a proof out of its answer')
        return state
      })
    },
  }
}

/** The cheapest keyset that still signs, with its keys. */
export function signingKeyset(mint: MintClient, keysets: readonly Keyset[]): Promise<Cashu.HasKeysetKeys> {
  const [cheapest] = keysets.filter(({ isActive }) => isActive).sort((a, b) => a.feePpk - b.feePpk)
  if (!cheapest) throw new Refusal('error', 'the mint has no active keyset in sats')
  return mint.keysOf(cheapest.id)
}
