import * as cashu from '@cashu/cashu-ts'
import { bytesToHex } from 'nostr-tools/utils'

export interface WireProof {
  id: string
  amount: number
  secret: string
  C: string
  witness?: string
}

export interface WireOutput {
  id: string
  amount: number
  B_: string
}

/** With a code from the NUTs' list of errors. */
export class MintError extends Error {
  constructor(
    readonly code: number,
    detail: string,
  ) {
    super(detail)
  }
}

export const sumOf = (items: { amount: number }[]) => items.reduce((sum, { amount }) => sum + amount, 0)
export const nameOf = ({ secret }: { secret: string }) => cashu.hashToCurve(Buffer.from(secret)).toHex(true)

export interface KeysetOptions {
  feePpk?: number
  unit?: string
  /** 1 gives the long ids that tokens shorten, and 0 the older kind. */
  version?: 0 | 1
}

/** A mint's keys and books. All cryptography is that of cashu-ts. */
export class Ledger {
  readonly keysets: (cashu.KeysetPair & { unit: string; feePpk: number; active: boolean })[] = []
  readonly states = new Map<string, 'PENDING' | 'SPENT'>()
  readonly signatures = new Map<string, { id: string; amount: number; C_: string; dleq: { e: string; s: string } }>()
  /** Sats signed and not yet spent. */
  outstanding = 0

  /** Retires the unit's active keyset for a new one, and gives its id. */
  rotate({ feePpk = 0, unit = 'sat', version = 1 }: KeysetOptions = {}) {
    for (const keyset of this.keysets) if (keyset.unit === unit) keyset.active = false
    const pair = cashu.createNewMintKeys(20, undefined, { unit, input_fee_ppk: feePpk, versionByte: version })
    this.keysets.push({ ...pair, unit, feePpk, active: true })
    return pair.keysetId
  }

  keyset(id: string) {
    const keyset = this.keysets.find(({ keysetId }) => keysetId === id)
    if (!keyset) throw new MintError(12001, 'keyset is not known')
    return keyset
  }

  /** Gives what the inputs are worth after their fee. */
  checkInputs(inputs: WireProof[]) {
    const names = inputs.map(nameOf)
    if (new Set(names).size < names.length) throw new MintError(11007, 'duplicate inputs')
    for (const [at, proof] of inputs.entries()) {
      const state = this.states.get(names[at]!)
      if (state) throw new MintError(state === 'SPENT' ? 11001 : 11002, `proofs are ${state.toLowerCase()}`)
      if (!this.isGenuine(proof)) throw new MintError(10001, 'proof verification failed')
    }
    return sumOf(inputs) - Math.ceil(inputs.reduce((sum, { id }) => sum + this.keyset(id).feePpk, 0) / 1000)
  }

  checkOutputs(outputs: WireOutput[]) {
    if (new Set(outputs.map(({ B_ }) => B_)).size < outputs.length) throw new MintError(11008, 'duplicate outputs')
    for (const { id, B_ } of outputs) {
      if (!this.keyset(id).active) throw new MintError(12002, 'keyset is inactive')
      if (this.signatures.has(B_)) throw new MintError(11003, 'outputs already signed')
    }
  }

  spend(inputs: WireProof[]) {
    for (const proof of inputs) this.states.set(nameOf(proof), 'SPENT')
    this.outstanding -= sumOf(inputs)
  }

  sign(outputs: WireOutput[]) {
    return outputs.map(({ id, amount, B_ }) => {
      const [point, key] = [cashu.pointFromHex(B_), this.keyset(id).privKeys[amount]!]
      const { e, s } = cashu.createDLEQProof(point, key)
      const C_ = cashu.createBlindSignature(point, key, id).C_.toHex(true)
      const signature = { id, amount, C_, dleq: { e: bytesToHex(e), s: bytesToHex(s) } }
      this.signatures.set(B_, signature)
      this.outstanding += amount
      return signature
    })
  }

  private isGenuine(proof: WireProof) {
    const key = this.keyset(proof.id).privKeys[proof.amount]
    const signed = { id: proof.id, secret: Buffer.from(proof.secret), C: cashu.pointFromHex(proof.C) }
    if (!key || !cashu.verifyUnblindedSignature(signed, key)) return false
    return !proof.secret.startsWith('["P2PK"') || cashu.isP2PKSpendAuthorised(cashu.normalizeProofAmounts([proof])[0]!)
  }
}
