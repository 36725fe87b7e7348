import { nip98Header } from '../../nostr/api/request.ts'
import { UsageError } from '../failure.ts'
import { asUrl } from '../given.ts'
import { printResult } from '../terminal.ts'
import { withConnection } from './connection.ts'
import { fileNamedBy, readBytes, readJson } from './files.ts'
import type { CommonFlags } from './flags.ts'
import { printText, printValue } from './output.ts'

type RawFlags = CommonFlags & { body?: string; dryRun?: boolean }

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']

export async function exec(methodText: string, pathText: string, flags: RawFlags): Promise<void> {
  const method = methodOf(methodText)
  if (!pathText.startsWith('/')) throw new UsageError('the path must start with /; the server is named by --url')
  if (flags.body !== undefined && ['GET', 'HEAD'].includes(method)) throw new UsageError(`${method} takes no --body`)
  const path = flags.dryRun ? `${pathText}${pathText.includes('?') ? '&' : '?'}dryRun=true` : pathText
  const body =
    flags.body === undefined ? undefined : JSON.stringify(await readJson({ source: '--body', value: flags.body }))

  await withConnection(flags, async ({ client }) => {
    const response = await client.send({ method, path, body })
    const bytes = Buffer.from(await response.arrayBuffer())
    if (bytes.length > 0 && /[/+]json\b/.test(response.headers.get('content-type') ?? '')) {
      printValue(JSON.parse(bytes.toString()), { json: true })
    } else {
      printText(bytes)
    }
  })
}

export async function token(methodText: string, target: string, flags: RawFlags): Promise<void> {
  const method = methodOf(methodText)
  const file = flags.body === undefined ? undefined : fileNamedBy({ source: '--body', value: flags.body })
  // The hash is of the very bytes that will be sent.
  const body = file ? await readBytes(file) : flags.body
  await withConnection(flags, async connection => {
    const url = target.startsWith('/')
      ? connection.client.url + target
      : asUrl({ source: 'the URL', value: target }, ['http', 'https'])
    printResult([await nip98Header(await connection.signer(), method, url, body)])
  })
}

function methodOf(text: string): string {
  if (METHODS.includes(text.toUpperCase())) return text.toUpperCase()
  throw new UsageError(`the method must be one of ${METHODS.join(', ')}, not "${text}"`)
}
