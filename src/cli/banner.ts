import { npubEncode } from 'nostr-tools/nip19'
import type { RunningServer, ServerOptions } from '../server.ts'

type Row = [label: string, value: string]

export function bannerLines(server: RunningServer, options: ServerOptions): string[] {
  const socketUrl = server.url.replace(/^http/, 'ws')
  const clientUrl = server.publicUrl.replace(/^http/, 'ws')
  const rows: Row[] = [
    ['Address', `${socketUrl} (${server.url.replace(/^ws/, 'http')})`],
    ...(options.publicUrl ? [['Public URL', clientUrl] satisfies Row] : []),
    ...(options.upstream ? [['Upstream', withoutCredentials(options.upstream)] satisfies Row] : []),
    ['Access', server.isOpen ? 'open to anyone' : 'members only'],
    ...server.ownerPubkeys.flatMap(pubkey => keyRows('Owner', pubkey)),
    ...keyRows('Relay key', server.relayPubkey),
    [
      'Data',
      options.databaseUrl ? `${withoutCredentials(options.databaseUrl)} and ${options.dataDir}` : options.dataDir,
    ],
    ['Storage', server.engine],
    ['Verifier', server.verifier],
  ]
  return [
    '',
    'Guildhall is running.',
    '',
    ...rows.map(([label, value]) => `  ${label.padEnd(12)}${value}`),
    '',
    ...warnings(server, options),
    ...nextStep(server, clientUrl),
    '',
  ]
}

function keyRows(label: string, pubkey: string): Row[] {
  return [
    [label, npubEncode(pubkey)],
    ['', pubkey],
  ]
}

function withoutCredentials(url: string): string {
  return url.replace(/\/\/.*@/, '//').replace(/\?.*/, '')
}

function warnings(server: RunningServer, options: ServerOptions): string[] {
  const lines: string[] = []
  if (server.wantedPort !== 0 && server.port !== server.wantedPort) {
    lines.push(`Port ${server.wantedPort} is taken, so this start uses port ${server.port}.`)
  }
  if (server.verifier === 'wasm' && options.verifier !== 'wasm') {
    lines.push('The faster native verifier is not built. To build it: npm rebuild bcrypto --ignore-scripts=false')
  }
  if (!options.publicUrl && (options.host === '0.0.0.0' || options.host === '::')) {
    lines.push('Clients on other machines can sign in only once --public-url names the URL that they use.')
  }
  return lines
}

function nextStep(server: RunningServer, clientUrl: string): string[] {
  const webUrl = server.publicUrl.replace(/^ws/, 'http')
  return [
    `Next: open ${webUrl} and sign in with the owner's key. Nostr clients connect to ${clientUrl}.`,
    'From a terminal, where "npm run -s admin --" stands for "guildhall" in a checkout:',
    `  guildhall login --url ${webUrl} --nsec-file OWNER_KEY_FILE`,
    '  guildhall invites create',
  ]
}
