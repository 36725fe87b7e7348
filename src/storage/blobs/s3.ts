import { open, stat } from 'node:fs/promises'
import { request as httpRequest, type ClientRequest, type IncomingMessage } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { text } from 'node:stream/consumers'
import { AwsV4Signer } from 'aws4fetch'
import { decodeXML } from 'entities'
import { checkedName, isBlobName, type BlobStore } from './store.ts'

export interface Bucket {
  url: string
  region: string
  accessKeyId: string
  secretAccessKey: string
}

interface Call {
  method: string
  path: string
  headers?: Record<string, string>
  /** A local file to send as the body. */
  file?: string
}

const SILENCE_MS = 60_000
const CHUNK_BYTES = 256 * 1024

export function openS3Store({ url: bucketUrl, ...credentials }: Bucket): BlobStore {
  /** Nothing if the object does not exist. Any other failure is thrown. */
  async function send({ method, path, headers, file }: Call): Promise<IncomingMessage | undefined> {
    const target = `${bucketUrl.replace(/\/+$/, '')}/${path}`
    const signed = await new AwsV4Signer({ ...credentials, service: 's3', url: target, method, headers }).sign()
    const all = { ...Object.fromEntries(signed.headers), 'content-length': file ? (await stat(file)).size : 0 }
    const answer = await new Promise<IncomingMessage>((resolve, reject) => {
      const request = signed.url.protocol === 'https:' ? httpsRequest : httpRequest
      const sending = request(signed.url, { method, headers: all, timeout: SILENCE_MS }, response => {
        // From here the pace is the reader's, such as a paused video's.
        sending.setTimeout(0)
        resolve(response)
      })
      sending.on('error', reject).on('timeout', () => sending.destroy(new Error('the S3 store did not answer')))
      if (file) writeFile(sending, file).catch((error: Error) => sending.destroy(error))
      else sending.end()
    })
    const { statusCode = 0 } = answer
    if (statusCode < 300) return answer
    const code = elementOf(await text(answer), 'Code')
    if (code === 'NoSuchKey' && !file) return undefined
    throw new Error(`the S3 store answered ${method} with ${statusCode} ${code ?? ''}`.trim())
  }

  return {
    put: async (name, file) => void (await send({ method: 'PUT', path: checkedName(name), file }))?.resume(),
    read: (name, range) =>
      send({
        method: 'GET',
        path: checkedName(name),
        headers: range && { range: `bytes=${range.start}-${range.end}` },
      }),
    remove: async name => void (await send({ method: 'DELETE', path: checkedName(name) }))?.resume(),
    async *list() {
      let token: string | undefined
      do {
        const next = token === undefined ? '' : `&continuation-token=${encodeURIComponent(token)}`
        const answer = await send({ method: 'GET', path: `?list-type=2${next}` })
        if (!answer) throw new Error('s3_url must name a bucket, with no folder after it')
        const page = await text(answer)
        for (const entry of page.split('<Contents>').slice(1)) {
          const name = elementOf(entry, 'Key') ?? ''
          if (isBlobName(name)) yield { name, size: Number(elementOf(entry, 'Size')) }
        }
        token = elementOf(page, 'NextContinuationToken')
      } while (token)
    },
  }
}

/** Through one buffer. A read stream makes a new one for each chunk, and those are collected late. */
async function writeFile(sending: ClientRequest, path: string): Promise<void> {
  const file = await open(path)
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES)
  let wake = (): void => undefined
  sending.once('close', () => wake())
  try {
    for (let { bytesRead } = await file.read(buffer); bytesRead > 0; { bytesRead } = await file.read(buffer)) {
      if (sending.destroyed) return
      await new Promise<void>(resolve => {
        wake = resolve
        sending.write(buffer.subarray(0, bytesRead), () => resolve())
      })
    }
    sending.end()
  } finally {
    await file.close()
  }
}

function elementOf(xml: string, name: string): string | undefined {
  const content = new RegExp(`<${name}>([^<]+)</${name}>`).exec(xml)?.[1]
  return content && decodeXML(content)
}
