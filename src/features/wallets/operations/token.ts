import type * as Cashu from '@cashu/cashu-ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { isSameUrl } from '../../../nostr/url.ts'
import { desk } from '../desk.ts'
import type { Keyset, MintClient } from '../mint/client.ts'
import { feeFor, MOST_INPUTS } from '../mint/fees.ts'
import { mapGently, nameProofs } from '../mint/outputs.ts'
import { UNIT, type NamedProof, type Place, type Wallet } from '../model.ts'

export interface TokenFacts {
  mint: string
  unit: string
  /** What it says on its face. */
  amount: number
  /** Less the mint's fee as this node last saw it, so it may be too high. */
  afterFees: number
}

export const LONGEST_TOKEN = 100_000
/** What a journal has room for. */
const MOST_INPUT_BYTES = 50_000

/** Reads a `cashuA` or `cashuB` token. It contacts nobody, so it cannot tell whether the token is good. */
export async function inspectToken({ site }: Pick<Place, 'site'>, text: string): Promise<TokenFacts> {
  const cashu = await import('@cashu/cashu-ts')
  const { mint, unit, amount, count } = readFace(cashu, text.trim())
  if (count > MOST_INPUTS) throw new Refusal('invalid', `this token has over ${MOST_INPUTS} proofs; send it in parts`)
  const keysets = site.service(desk).keysets.get(mint) ?? []
  const inputs = (decode(cashu, text, keysets) ?? []).map(({ id }) => ({ keyset: id }))
  return { mint, unit, amount, afterFees: Math.max(amount - feeFor(inputs, keysets), 0) }
}

/** Refuses a token that this wallet would not take, still without contacting anyone. */
export function checkToken({ mint, unit }: TokenFacts, wallet: Wallet): void {
  if (!isSameUrl(mint, wallet.mint)) {
    throw new Refusal('invalid', `this token is from another mint; only ${wallet.mint} is accepted`)
  }
  if (unit !== UNIT) throw new Refusal('invalid', `this token's unit is ${unit.slice(0, 20)}; only sats are accepted`)
}

/** The token's proofs, with full keyset ids, and signed where they are locked to one of the keys. */
export async function inputsOf(
  mint: MintClient,
  text: string,
  keysets: Keyset[],
  keysOf: () => Promise<string[]>,
): Promise<NamedProof[]> {
  const { cashu } = mint
  const proofs = decode(cashu, text, keysets)
  if (!proofs) throw new Refusal('invalid', 'this token names a keyset that the mint does not have in sats')
  const keys = proofs.some(isLocked) ? await keysOf() : []
  const inputs = await nameProofs(mint, await mapGently(proofs, proof => unlock(cashu, proof, keys)))
  if (new Set(inputs.map(({ y }) => y)).size < inputs.length) throw new Refusal('invalid', 'this token repeats a proof')
  if (Buffer.byteLength(JSON.stringify(inputs)) > MOST_INPUT_BYTES) {
    throw new Refusal('too-large', 'this token is too large; send it in parts')
  }
  return inputs
}

function readFace(cashu: typeof Cashu, text: string): Omit<TokenFacts, 'afterFees'> & { count: number } {
  try {
    if (text.length > LONGEST_TOKEN) throw new RangeError('too long')
    const { mint, unit, amount, incompleteProofs } = cashu.getTokenMetadata(text)
    const texts: unknown[] = [unit, ...incompleteProofs.flatMap(({ secret, C }) => [secret, C])]
    if (amount.isZero() || texts.some(value => typeof value !== 'string')) throw new TypeError('malformed')
    return { mint: cashu.normalizeMintUrl(mint), unit, amount: amount.toNumber(), count: incompleteProofs.length }
  } catch {
    // The library's message may quote the token.
    throw new Refusal(
      'invalid',
      'this is no Cashu token: it must start with cashuA or cashuB, be whole and hold an amount',
    )
  }
}

/** A `cashuB` token may shorten its keyset ids, which the mint's list resolves. */
function decode(cashu: typeof Cashu, text: string, keysets: Keyset[]): Cashu.Proof[] | undefined {
  const ids = keysets.map(({ id }) => id)
  try {
    const { proofs } = cashu.getDecodedToken(text.trim(), ids)
    return proofs.every(({ id }) => ids.includes(id)) ? proofs : undefined
  } catch {
    return undefined
  }
}

function isLocked({ secret }: Cashu.Proof): boolean {
  return /^\s*\[\s*"P2PK"/.test(secret)
}

function unlock(cashu: typeof Cashu, proof: Cashu.Proof, keys: string[]): Cashu.Proof {
  if (!isLocked(proof)) return proof
  try {
    const [signed] = cashu.signP2PKProofs([proof], keys)
    if (signed && cashu.isP2PKSpendAuthorised(signed)) return signed
  } catch {
    throw new Refusal('invalid', 'this token has a lock that the wallet cannot read, such as SIG_ALL')
  }
  throw new Refusal('invalid', 'this token is locked to another key; give that key as privateKey')
}
