import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import type { SignerSession } from '../../../nostr/nip46/index.ts'
import { fromVariable } from '../../given.ts'

/** It never holds the user's secret key, only the way back to it. */
export interface Session {
  url: string
  token: string
  pubkey: string
  keyFile?: string
  bunker?: SignerSession
}

function sessionPath(): string {
  return join(fromVariable('XDG_CONFIG_HOME')?.value ?? join(homedir(), '.config'), 'guildhall', 'session.json')
}

/** A damaged file counts as no session, so that signing in again mends it. */
export function readSession(): Session | undefined {
  try {
    const session = JSON.parse(readFileSync(sessionPath(), 'utf8')) as Session
    return URL.canParse(session.url) && /^[\w-]+$/.test(session.token) && session.pubkey ? session : undefined
  } catch {
    return undefined
  }
}

export function saveSession(session: Session): void {
  const path = sessionPath()
  const draft = `${path}.${process.pid}`
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 })
  writeFileSync(draft, `${JSON.stringify(session, null, 2)}\n`, { mode: 0o600 })
  renameSync(draft, path)
}

export function forgetSession(): void {
  rmSync(sessionPath(), { force: true })
}
