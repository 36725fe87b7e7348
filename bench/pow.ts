// Hashes a second on one core: the server's miner beside nostr-tools'. Run: npx tsx bench/pow.ts
import { cpus } from 'node:os'
import type { UnsignedEvent } from 'nostr-tools/core'
import { getPow, minePow } from 'nostr-tools/nip13'
import { createPool, type MinedEvent } from '../src/features/identities/pow/pool.ts'
import { FIRST_NONCE } from '../src/features/identities/pow/search.ts'

const CONTENT_LENGTHS = [20, 280, 5000]
const ROUNDS = 3
const ROUND_MS = 1000

interface Contender {
  /** Enough bits that the cost of starting a job is lost in that of its hashes. */
  difficulty: number
  firstNonce: number
  mine(event: UnsignedEvent, difficulty: number): MinedEvent | Promise<MinedEvent>
}

const pool = createPool(() => 1)
const guildhall: Contender = {
  difficulty: 15,
  firstNonce: FIRST_NONCE,
  mine: (event, difficulty) => pool.mine(event, { difficulty, signal: new AbortController().signal }),
}
const nostrTools: Contender = {
  difficulty: 12,
  firstNonce: 1,
  // With the date kept its nonce never starts again, and so counts its hashes.
  mine: (event, difficulty) => minePow(event, difficulty, { keepCreatedAt: true }),
}

async function hashRate(contender: Contender, content: string): Promise<number> {
  const start = performance.now()
  let hashes = 0
  for (let created_at = 1_700_000_000; performance.now() - start < ROUND_MS; created_at++) {
    const event = { pubkey: 'ab'.repeat(32), kind: 1, tags: [], content, created_at }
    const { id, tags } = await contender.mine(event, contender.difficulty)
    if (getPow(id) < contender.difficulty) throw new Error(`${id} falls short of its difficulty`)
    hashes += Number(tags[0]?.[1]) - contender.firstNonce + 1
  }
  return (hashes * 1000) / (performance.now() - start)
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0
}

for (const contender of [guildhall, nostrTools]) await hashRate(contender, 'to warm up')
console.log(`${cpus()[0]?.model}, Node ${process.version}; the median of ${ROUNDS} alternating rounds\n`)
console.log('| Content, bytes | Guildhall, hashes/s | nostr-tools, hashes/s | Ratio |\n|---|---|---|---|')
for (const length of CONTENT_LENGTHS) {
  const ours: number[] = []
  const theirs: number[] = []
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await hashRate(guildhall, 'x'.repeat(length)))
    theirs.push(await hashRate(nostrTools, 'x'.repeat(length)))
  }
  const rates = [ours, theirs].map(rounds => Math.round(median(rounds)).toLocaleString('en'))
  console.log(`| ${length} | ${rates.join(' | ')} | ${(median(ours) / median(theirs)).toFixed(1)} |`)
}
await pool.close()
