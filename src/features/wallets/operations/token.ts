import type * as Cashu from '@cashu/cashu-ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { isSameUrl } from '../../../nostr/url.ts'
import type { Keyset, MintClient } from '../mint/client.ts'
import { MOST_INPUTS } from '../mint/fees.ts'
import { mapGently, nameProofs } from '../mint/outputs.ts'
import { UNIT, type NamedProof, type Wallet } from '../model.ts'

interface TokenFacts {
  mint: string
  unit: string
  /** What it says on its face. */
  amount: number
}

export const LONGEST_TOKEN = 100_000
/** A lock can make a secret of any length, and the journal keeps it. */
const MOST_INPUT_BYTES = 50_000
const TOO_LARGE = 'this token is too large; send it in parts'

/** Reads a `cashuA` or `cashuB` token. It contacts nobody, so it cannot tell whether the token is good. */
export async function inspectToken(text: string): Promise<TokenFacts> {
  const cashu = await import('@cashu/cashu-ts')
  // A nutzap comes by no action's field, so its length is still unchecked.
  if (text.length > LONGEST_TOKEN) throw new Refusal('too-large', TOO_LARGE)
  const { mint, unit, amount, count } = readFace(cashu, text.trim())
  if (count > MOST_INPUTS) throw new Refusal('invalid', `this token has over ${MOST_INPUTS} proofs; send it in parts`)
  return { mint, unit, amount }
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
  await requireGenuine(mint, proofs)
  const keys = proofs.some(isLocked) ? await keysOf() : []
  const inputs = await nameProofs(mint, await mapGently(proofs, proof => unlock(cashu, proof, keys)))
  if (new Set(inputs.map(({ y }) => y)).size < inputs.length) throw new Refusal('invalid', 'this token repeats a proof')
  if (Buffer.byteLength(JSON.stringify(inputs)) > MOST_INPUT_BYTES) {
    throw new Refusal('too-large', TOO_LARGE)
  }
  return inputs
}

/** Checks the mint's signature on each proof that shows it (NUT-12). The swap is what checks the others. */
async function requireGenuine(mint: MintClient, proofs: Cashu.Proof[]): Promise<void> {
  const shown = proofs.filter(({ dleq }) => dleq)
  for (const id of new Set(shown.map(proof => proof.id))) {
    const keyset = await mint.keysOf(id)
    const ofKeyset = shown.filter(proof => proof.id === id)
    const { invalid } = await mint.cashu.verifyMintSignatures(ofKeyset, () => keyset)
    if (invalid.length > 0) throw new Refusal('invalid', 'this token holds a proof that its mint did not sign')
  }
}

function readFace(cashu: typeof Cashu, text: string): TokenFacts & { count: number } {
  try {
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
