import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import * as cashu from '@cashu/cashu-ts'
import { onTestFinished } from 'vitest'
import { Ledger, MintError, nameOf, sumOf, type KeysetOptions, type WireOutput } from './ledger.ts'
import { find, Lightning } from './lightning.ts'

/** `drop-reply` does the work and then cuts the connection. `refuse` is a Cashu error, and `crash` an HTTP 500. */
export type Fault = 'drop-request' | 'drop-reply' | 'refuse' | 'crash'

export interface Call {
  /** Such as `/v1/swap`. */
  path: string
  /** Does the mint's work now, ahead of the reply. It happens once. */
  perform: () => void
}

export interface TestMint {
  url: string
  ledger: Ledger
  lightning: Lightning
  /** The path of each request so far. */
  requests: string[]
  /** Sees each request first. It may stall it, and may name a fault. */
  intercept?: (call: Call) => Fault | void | Promise<Fault | void>
  /** Gives the next requests to one path a fault. */
  failNext(path: string, fault: Fault, times?: number): void
  /** A fresh token of this face value, with no request made. */
  token(amount: number, options?: { lockedTo?: string; unit?: string }): string
  /** Whether every proof of a token is still unspent. */
  isUnspent(token: string): boolean
  close(): Promise<void>
}

/** Closed when the test ends. */
export async function startMint(options?: KeysetOptions): Promise<TestMint> {
  const mint = await openMint(options)
  onTestFinished(() => mint.close())
  return mint
}

/** A Cashu mint on a free loopback port, with real blind signatures. For `beforeAll`; the caller closes it. */
export async function openMint(options?: KeysetOptions): Promise<TestMint> {
  const ledger = new Ledger()
  const lightning = new Lightning(ledger)
  const planned: { path: string; fault: Fault }[] = []
  ledger.rotate(options)

  async function handle(request: IncomingMessage, response: ServerResponse) {
    const path = request.url!
    const body = request.method === 'POST' ? await json(request).catch(() => ({})) : undefined
    mint.requests.push(path)
    let reply: [status: number, body: string] | undefined
    const perform = () => (reply ??= answer(() => route(ledger, lightning, path, body)))
    const at = planned.findIndex(entry => entry.path === path)
    const fault = at >= 0 ? planned.splice(at, 1)[0]!.fault : await mint.intercept?.({ path, perform })
    if (fault === 'refuse') reply = [400, JSON.stringify({ code: 20003, detail: 'not today' })]
    if (fault === 'crash') reply = [500, 'Internal Server Error']
    if (fault === 'drop-reply') perform()
    if (fault === 'drop-reply' || fault === 'drop-request') return void response.destroy()
    const [status, text] = perform()
    response.writeHead(status, { 'content-type': 'application/json' }).end(text)
  }
  const server = createServer((request, response) => void handle(request, response)).listen(0, '127.0.0.1')
  await once(server, 'listening')

  const mint: TestMint = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    ledger,
    lightning,
    requests: [],
    failNext: (path, fault, times = 1) => void planned.push(...Array.from({ length: times }, () => ({ path, fault }))),
    token(amount, { lockedTo, unit = 'sat' } = {}) {
      const activeOf = () => ledger.keysets.find(keyset => keyset.active && keyset.unit === unit)
      const { keysetId: id, pubKeys } = activeOf() ?? ledger.keyset(ledger.rotate({ unit }))
      const keyset = { id, keys: cashu.serializeMintKeys(pubKeys) }
      const outputs = lockedTo
        ? cashu.OutputData.createP2PKData({ pubkey: lockedTo }, amount, keyset)
        : cashu.OutputData.createRandomData(amount, keyset)
      const proofs = outputs.map(output => {
        const { amount, B_ } = output.blindedMessage
        const { C_ } = ledger.sign([{ id, amount: amount.toNumber(), B_ }])[0]!
        return output.toProof({ id, amount, C_ }, keyset)
      })
      return cashu.getEncodedToken({ mint: mint.url, unit, proofs })
    },
    isUnspent: token =>
      cashu.getTokenMetadata(token).incompleteProofs.every(proof => !ledger.states.has(nameOf(proof))),
    async close() {
      server.close().closeAllConnections()
      await once(server, 'close')
    },
  }
  return mint
}

function answer(work: () => unknown): [number, string] {
  try {
    return [200, JSON.stringify(work())]
  } catch (error) {
    return [
      400,
      JSON.stringify({ code: error instanceof MintError ? error.code : 0, detail: (error as Error).message }),
    ]
  }
}

function route(ledger: Ledger, lightning: Lightning, path: string, body: any): unknown {
  const [, head, id = ''] = /^\/v1\/(keys(?=\/)|m\w+\/quote\/bolt11(?=\/)|.*)\/?(.*)$/.exec(path) ?? []
  const describe = ({ keysetId, unit, active, feePpk }: Ledger['keysets'][number]) => {
    return { id: keysetId, unit, active, input_fee_ppk: feePpk }
  }
  switch (head) {
    case 'info': {
      const bolt11 = { methods: [{ method: 'bolt11', unit: 'sat' }], disabled: false }
      const optional = Object.fromEntries([7, 8, 9, 10, 11, 12].map(nut => [nut, { supported: true }]))
      return { name: 'Test mint', version: 'test/1', contact: [], nuts: { 4: bolt11, 5: bolt11, ...optional } }
    }
    case 'keysets':
      return { keysets: ledger.keysets.map(describe) }
    case 'keys': {
      const keysets = id ? [ledger.keyset(id)] : ledger.keysets.filter(({ active }) => active)
      return {
        keysets: keysets.map(keyset => ({ ...describe(keyset), keys: cashu.serializeMintKeys(keyset.pubKeys) })),
      }
    }
    case 'swap': {
      const worth = ledger.checkInputs(body.inputs)
      ledger.checkOutputs(body.outputs)
      if (worth !== sumOf(body.outputs)) throw new MintError(11005, 'transaction is not balanced')
      ledger.spend(body.inputs)
      return { signatures: ledger.sign(body.outputs) }
    }
    case 'checkstate':
      return { states: body.Ys.map((Y: string) => ({ Y, state: ledger.states.get(Y) ?? 'UNSPENT', witness: null })) }
    case 'restore': {
      const outputs: WireOutput[] = body.outputs.filter(({ B_ }: WireOutput) => ledger.signatures.has(B_))
      return { outputs, signatures: outputs.map(({ B_ }) => ledger.signatures.get(B_)) }
    }
    case 'mint/quote/bolt11':
      return id ? find(lightning.mintQuotes, id) : lightning.quoteMint(body)
    case 'mint/bolt11':
      return lightning.mint(body)
    case 'melt/quote/bolt11':
      return id ? find(lightning.meltQuotes, id) : lightning.quoteMelt(body)
    case 'melt/bolt11':
      return lightning.melt(body)
    default:
      throw new MintError(0, 'no such route')
  }
}
