import { useQuery, type UseQueryResult } from '@tanstack/react-query'
import { NWC } from '../../../../src/nostr/nwc/index.ts'
import { currentLogin } from '../../session/login.ts'
import { useSession } from '../../session/session.ts'
import { unsettled } from './outcomes.ts'
import { loadWallet, saveWallet, type SavedWallet } from './safe.ts'

export interface Wallet extends Omit<SavedWallet, 'uri'> {
  nwc: NWC
}

export const WALLET_KEY = ['wallet']

let current: { uri: string; wallet: Wallet } | undefined

function close(): void {
  current?.wallet.nwc.close()
  current = undefined
}

currentLogin.subscribe(close)

/** The signed-in key's wallet, or null. */
export function useWallet(): UseQueryResult<Wallet | null> {
  const pubkey = useSession().me?.pubkey
  return useQuery({ queryKey: WALLET_KEY, queryFn: () => open(pubkey), structuralSharing: false, retry: false })
}

async function open(pubkey: string | undefined): Promise<Wallet | null> {
  const saved = pubkey === undefined ? undefined : await loadWallet(pubkey)
  if (saved?.uri !== current?.uri) close()
  if (!saved) return null
  const { uri, ...facts } = saved
  return (current ??= { uri, wallet: { ...facts, nwc: new NWC(uri, { unsettled }) } }).wallet
}

/** Keeps the string once its wallet has answered. */
export async function connectWallet(pubkey: string, uri: string): Promise<void> {
  const nwc = new NWC(uri)
  const { alias, network } = await nwc.getInfo().finally(() => nwc.close())
  const textOf = (value: unknown): string | undefined => (typeof value === 'string' && value) || undefined
  await saveWallet(pubkey, { uri, alias: textOf(alias), network: textOf(network) })
}
