import { isUtf8 } from 'node:buffer'
import { decodeText } from '../../nostr/text.ts'

const HEADER_CHARSET = /charset\s*=\s*["']?([\w:.-]+)/i
const XML_ENCODING = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w:.-]+)/i

/**
 * Feeds are often mislabelled, so the bytes speak first: UTF-16 and well-formed UTF-8 are taken as such. Then the XML
 * declaration counts, which its author wrote, and then the header, which is often a web server's default.
 */
export function decodeFeed(body: Buffer, contentType: string | null): string {
  const isUtf16 = body.subarray(0, 4).includes(0) || (body[0] ?? 0) >= 0xfe
  const declared = XML_ENCODING.exec(body.toString('latin1', 0, 300))?.[1]
  const decoder = [declared, HEADER_CHARSET.exec(contentType ?? '')?.[1]].map(legacyDecoder).find(Boolean)
  if (isUtf16) return decodeText(body)
  if (!decoder) return mostlyUtf8(body) ?? decodeText(body)
  // ISO-2022-JP has seven bits, so it passes for UTF-8.
  if (isUtf8(body) && decoder.encoding !== 'iso-2022-jp') return decodeText(body)
  // Without `stream`, Node 20 reads Windows-1252 as Latin-1.
  return decoder.decode(body, { stream: true })
}

function legacyDecoder(label: string | undefined): InstanceType<typeof TextDecoder> | undefined {
  try {
    const decoder = new TextDecoder(label)
    return decoder.encoding.startsWith('utf-') ? undefined : decoder
  } catch {
    return undefined
  }
}

/** A summary that was cut inside a character must not garble the rest of the feed. */
function mostlyUtf8(body: Buffer): string | undefined {
  const text = new TextDecoder().decode(body)
  const beyondAscii = text.replace(/\p{ASCII}+/gu, '')
  return beyondAscii.replaceAll('\ufffd', '').length * 2 > beyondAscii.length ? text : undefined
}
