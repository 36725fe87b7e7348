import type { NostrEvent } from '../../../../src/nostr/types.ts'
import { webUrl } from '../../lib/links.ts'

/** What an `imeta` tag (NIP-92) says of a file. Its author may have written anything. */
export interface Attached {
  url: string
  type: string
  name?: string
  size?: number
  width?: number
  height?: number
  thumbnailUrl?: string
}

export function attachmentsOf({ tags }: Pick<NostrEvent, 'tags'>): Attached[] {
  return tags.flatMap(([tagName, ...entries]) => {
    if (tagName !== 'imeta') return []
    const field = (name: string): string | undefined =>
      entries.find(entry => entry.startsWith(`${name} `))?.slice(name.length + 1)
    const url = webUrl(field('url'))
    const [width, height] = field('dim')?.split('x').map(positive) ?? []
    const facts = { type: field('m') ?? '', name: field('alt'), size: positive(field('size')), width, height }
    return url ? [{ url, ...facts, thumbnailUrl: webUrl(field('thumb')) }] : []
  })
}

export function imetaOf({
  url,
  type,
  sha256,
  size,
  name,
  width,
  height,
  thumbnailUrl,
}: Attached & { sha256: string }): string[] {
  const fields = { url, m: type, x: sha256, size, dim: width && `${width}x${height}`, thumb: thumbnailUrl, alt: name }
  return ['imeta', ...Object.entries(fields).flatMap(([field, value]) => (value ? [`${field} ${value}`] : []))]
}

function positive(text: string | undefined): number | undefined {
  return text && /^[1-9]\d{0,14}$/.test(text) ? Number(text) : undefined
}
