// Starts the given `guildhall` binary on the Node that runs this script, stores one event and stops it.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { finalizeEvent, generateSecretKey } from 'nostr-tools/pure'
import { Relay, useWebSocketImplementation } from 'nostr-tools/relay'
import WebSocket from 'ws'
import { fail } from './project.js'

const binary = process.argv[2] ?? fail('Usage: node scripts/smoke-test.js PATH/TO/dist/cli/main.js')
const dataDir = mkdtempSync(join(tmpdir(), 'guildhall-smoke-'))
const server = spawn(process.execPath, [binary, 'serve', '--open', '--port', '0', '--data', dataDir], {
  stdio: ['ignore', 'pipe', 'inherit'],
  timeout: 120_000,
  killSignal: 'SIGKILL',
})
const exited = once(server, 'exit')

async function announcedUrl() {
  for await (const line of createInterface(server.stdout)) {
    const url = /ws:\/\/\S+/.exec(line)?.[0]
    if (url) return url
  }
  throw new Error('The server stopped before it announced its address.')
}

try {
  const url = await announcedUrl()
  const health = await fetch(new URL('/health', url.replace('ws', 'http')))
  assert.equal(health.status, 200)
  console.log(await health.text())

  useWebSocketImplementation(WebSocket)
  const relay = await Relay.connect(url)
  relay.publishTimeout = 60_000
  const note = { kind: 1, content: 'hello', tags: [], created_at: Math.floor(Date.now() / 1000) }
  await relay.publish(finalizeEvent(note, generateSecretKey()))
  relay.close()
} finally {
  server.kill('SIGTERM')
  await exited
  rmSync(dataDir, { recursive: true })
}
assert.equal(server.exitCode, 0)
console.log(`It served, stored an event and stopped cleanly on Node ${process.versions.node}.`)
