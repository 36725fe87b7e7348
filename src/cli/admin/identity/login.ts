import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { createClient } from '../../../nostr/api/client.ts'
import { connectBunker, SignerError, type RemoteSigner } from '../../../nostr/nip46/index.ts'
import { CommandError, EXIT_NOT_SIGNED_IN, UsageError } from '../../failure.ts'
import { given, type Given } from '../../given.ts'
import { printNotice } from '../../terminal.ts'
import { withAdvice } from '../advice.ts'
import { serverUrlOf } from '../connection.ts'
import type { CommonFlags } from '../flags.ts'
import { fetchWithin } from '../http.ts'
import { askSecret, canPrompt } from '../prompt.ts'
import { keySourceOf, type KeySource } from './key-source.ts'
import { readSession, saveSession } from './session.ts'
import { BUNKER_OPTIONS, signerOfKey } from './signers.ts'
import { printStanding } from './whoami.ts'

type LoginFlags = CommonFlags & { bunker?: string }

export async function login(flags: LoginFlags): Promise<void> {
  if (flags.bunker && flags.nsecFile) throw new UsageError('give --bunker or --nsec-file, not both')
  const options = { url: serverUrlOf(flags, readSession()), serverId: flags.server, fetch: fetchWithin(flags) }
  const way = await wayOf(flags)
  let bunker: RemoteSigner | undefined
  try {
    // A bunker's secret works once, so it is not spent on a server that is not there.
    await createClient(options).call('server.card')
    const signer = 'isFile' in way ? await signerOfKey(way) : (bunker = await openBunker(way))
    const token = await createClient(options).signIn(signer)
    saveSession({ url: options.url, token, pubkey: signer.pubkey, keyFile: keyFileOf(way), bunker: bunker?.session() })
    await printStanding(createClient({ ...options, token }), flags)
  } catch (error) {
    throw error instanceof SignerError ? new CommandError(error.message, EXIT_NOT_SIGNED_IN) : withAdvice(error)
  } finally {
    bunker?.close()
  }
  const variable = keySourceOf({})?.source
  if (variable && variable !== way.source)
    printNotice(`note: while ${variable} is set, it is used and not this session`)
}

/** A key, or else the address of a bunker. */
async function wayOf(flags: LoginFlags): Promise<KeySource | Given> {
  const bunker = flags.nsecFile === undefined ? given('--bunker', flags.bunker, 'GUILDHALL_BUNKER') : undefined
  const named = bunker ?? keySourceOf(flags)
  if (named) return named
  if (!canPrompt()) throw new UsageError('login needs --nsec-file, --bunker, GUILDHALL_NSEC or a terminal to ask on')
  const value = await askSecret('Secret key or bunker:// address (not shown): ')
  const typed = { source: 'what you typed', value }
  return /^\s*bunker:/i.test(value) ? typed : { ...typed, isFile: false }
}

function openBunker({ source, value }: Given): Promise<RemoteSigner> {
  if (canPrompt()) printNotice('Waiting for the signer.')
  const options = { ...BUNKER_OPTIONS, app: { name: 'Guildhall CLI' }, permissions: ['sign_event:27235'] }
  return connectBunker(value, options).catch((error: unknown) => {
    throw error instanceof SignerError && error.failure === 'invalid'
      ? new UsageError(`${source}: ${error.message}`)
      : error
  })
}

/** A pipe cannot be read again. */
function keyFileOf(way: Given & Partial<KeySource>): string | undefined {
  if (!way.isFile || way.value === '-' || /^\/dev\/(fd|stdin)/.test(way.value)) return undefined
  return statSync(way.value).isFile() ? resolve(way.value) : undefined
}
