import { existsSync, readFileSync } from 'node:fs'
import { finalizeEvent, generateSecretKey } from 'nostr-tools/pure'
import { describe, expect, it, onTestFinished, type TestContext } from 'vitest'
import { createLogger } from '../runtime/logger.ts'
import { loadSchnorr } from './schnorr.ts'
import { packBatch, verifyBatch } from './signature-batch.ts'
import { startVerifier } from './verifier.ts'

const VECTORS = new URL('../../../shared/data/bip340-vectors.csv', import.meta.url)

describe.each(['native', 'wasm'] as const)('the %s verifier', name => {
  function loadOrSkip({ skip }: TestContext) {
    try {
      return loadSchnorr(name)
    } catch (error) {
      if (name === 'wasm') throw error
      return skip('the optional dependency bcrypto is not built')
    }
  }

  it('passes the BIP-340 vectors', context => {
    context.skip(!existsSync(VECTORS), '../shared/data/bip340-vectors.csv is missing')
    const rows = readFileSync(VECTORS, 'utf8').trim().toLowerCase().split('\n').slice(1)
    const vectors = rows
      .map(row => row.split(','))
      .map(([, , pubkey = '', , id = '', sig = '', result]) => ({ id, pubkey, sig, holds: Number(result === 'true') }))
      // Nostr signs nothing but 32-byte ids.
      .filter(({ id }) => id.length === 64)
    expect(vectors).toHaveLength(15)
    expect([...verifyBatch(loadOrSkip(context), packBatch(vectors))]).toEqual(vectors.map(({ holds }) => holds))
  })

  it('gives each event of several batches its own verdict', async context => {
    loadOrSkip(context)
    const verifier = await startVerifier({ prefer: name, logger: createLogger('silent') })
    onTestFinished(() => verifier.close())
    expect(verifier.name).toBe(name)
    const sign = (content: string) => finalizeEvent({ kind: 1, created_at: 1, tags: [], content }, generateSecretKey())
    const good = sign('good')
    const forged = { ...good, sig: sign('other').sig }
    const events = Array.from({ length: 300 }, (_, index) => (index % 7 === 0 ? forged : good))

    const results = await Promise.allSettled(events.map(event => verifier.verify(event)))
    expect(results.map(({ status }) => status === 'fulfilled')).toEqual(events.map(event => event === good))
    await expect(verifier.verify(forged)).rejects.toThrow('signature')
    await expect(verifier.verify({ ...good, content: 'changed' })).rejects.toThrow('id is not the hash')
    await verifier.close()
    await expect(verifier.verify(good)).rejects.toMatchObject({ code: 'error' })
  })
})
