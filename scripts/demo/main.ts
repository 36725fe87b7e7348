// Starts a throwaway community with sample content. Its data is deleted when it stops.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { nsecEncode } from 'nostr-tools/nip19'
import { generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { readPins } from '../../src/community/settings/pins.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { startServer } from '../../src/server.ts'
import { fail } from '../project.js'
import { fillCommunity } from './fill.ts'

const { values } = parseArgs({ options: { port: { type: 'string', short: 'p', default: process.env.PORT ?? '8888' } } })
if (!/^\d{1,5}$/.test(values.port) || Number(values.port) > 65_535)
  fail(`The port must be a number up to 65535, not ${values.port}.`)

const dataDir = mkdtempSync(join(tmpdir(), 'guildhall-demo-'))
process.on('exit', () => rmSync(dataDir, { recursive: true, force: true }))

const ownerKey = generateSecretKey()
// No variable is read, so that the demo cannot reach a real database or relay.
const server = await startServer({
  dataDir,
  port: Number(values.port),
  adminPubkeys: [getPublicKey(ownerKey)],
  logger: createLogger('warn'),
  pins: readPins({ sets: [], open: false, env: {} }),
  env: {},
})
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close().then(() => process.exit()))

const inviteUrl = await fillCommunity(server.url, ownerKey)
console.log(`
The demo is running, with sample content. Ctrl+C stops it and deletes its data.

  As a newcomer   ${inviteUrl}

  As the owner    ${server.url}
                  Choose "Secret key" and paste ${nsecEncode(ownerKey)}
`)
