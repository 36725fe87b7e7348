// The memory that one 50 MB upload adds to the built server, on Linux. Run: npx tsx bench/features/media.ts
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { generateSecretKey } from 'nostr-tools/pure'
import { PlainKeySigner } from 'nostr-tools/signer'
import { createClient } from '../../src/nostr/api/client.ts'
import { withGuildhall, type RunningGuildhall } from '../guildhall.ts'

const UPLOAD_BYTES = 50_000_000
const ROUNDS = 3
const SAMPLE_EVERY_MS = 2

const server = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))
const signer = new PlainKeySigner(generateSecretKey())

async function addedMegabytes(guildhall: RunningGuildhall): Promise<number> {
  const client = createClient({ url: guildhall.urls[0] ?? '', signer })
  const upload = async (size: number): Promise<void> => {
    const response = await client.send({ method: 'PUT', path: '/upload', body: randomBytes(size) })
    if (((await response.json()) as { size: number }).size !== size) throw new Error('the upload was not kept whole')
  }
  const resident = (): number => guildhall.megabytes('VmRSS') ?? NaN
  // The first upload loads code, which is no cost of a file's size.
  await upload(1000)
  const before = resident()
  let peak = before
  const sampling = setInterval(() => (peak = Math.max(peak, resident())), SAMPLE_EVERY_MS)
  await upload(UPLOAD_BYTES).finally(() => clearInterval(sampling))
  return peak - before
}

console.log(`${cpus()[0]?.model}, Node ${process.versions.node}`)
for (let round = 1; round <= ROUNDS; round++) {
  const dataFolder = mkdtempSync(join(tmpdir(), 'guildhall-bench-'))
  const deployment = {
    server,
    dataFolder,
    ownerPubkey: await signer.getPublicKey(),
    secret: 'for the benchmark',
    nodes: 1,
  }
  const added = await withGuildhall(
    { ...deployment, flags: ['--set', `max_doc_bytes=${UPLOAD_BYTES}`] },
    addedMegabytes,
  ).finally(() => rmSync(dataFolder, { recursive: true, force: true }))
  console.log(`round ${round}: ${added.toFixed(1)} MB added at the peak`)
}
