import { decode } from 'light-bolt11-decoder'
import { isHex64 } from './hex.ts'
import { Refusal } from './refusal.ts'
import { unixNow } from './time.ts'

export interface Invoice {
  /** In lower case, without `lightning:`. */
  text: string
  paymentHash: string
  /** Missing when the payer names the amount. */
  millisats?: number
  description?: string
  /** As NIP-47 names it. */
  network: string
  expiresAt: number
}

const NETWORKS: Record<string, string> = { bc: 'mainnet', tb: 'testnet', tbs: 'signet', bcrt: 'regtest' }
const DEFAULT_EXPIRY_SECONDS = 3600

/** One form for an invoice, however it is written. */
export function bareInvoice(given: string): string {
  return given
    .trim()
    .toLowerCase()
    .replace(/^lightning:/, '')
}

/** Reads a BOLT 11 invoice. Its signature is for the paying node to check. */
export function readInvoice(given: string): Invoice {
  const text = bareInvoice(given)
  const fields = new Map<string, unknown>()
  try {
    for (const section of decode(text).sections) {
      if ('value' in section && !fields.has(section.name)) fields.set(section.name, section.value)
    }
  } catch (error) {
    throw noInvoice((error as Error).message.replace(text, 'it').slice(0, 100))
  }
  const paymentHash = fields.get('payment_hash')
  if (!isHex64(paymentHash)) throw noInvoice('it has no payment hash')
  const expiresAt = Number(fields.get('timestamp')) + Number(fields.get('expiry') ?? DEFAULT_EXPIRY_SECONDS)
  if (!Number.isSafeInteger(expiresAt)) throw noInvoice('its expiry is no time')
  const { bech32 } = fields.get('coin_network') as { bech32: string }
  return {
    text,
    paymentHash,
    millisats: Number(fields.get('amount')) || undefined,
    description: fields.get('description') as string | undefined,
    network: NETWORKS[bech32] ?? bech32,
    expiresAt,
  }
}

function noInvoice(cause: string): Refusal {
  return new Refusal('invalid', `this is no Lightning invoice: ${cause}`)
}

/** Pass the payer's network, where it is known. */
export function checkPayable({ expiresAt, network }: Invoice, payersNetwork?: string): void {
  if (expiresAt <= unixNow()) throw new Refusal('invalid', 'this invoice has expired; ask for a new one')
  const expected = payersNetwork === 'bitcoin' ? 'mainnet' : payersNetwork?.replace(/^testnet\d$/, 'testnet')
  if (expected && expected !== network) {
    throw new Refusal('invalid', `this invoice is for ${network}, and the wallet is on ${expected}`)
  }
}
