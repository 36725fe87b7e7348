/**
 * Whether two URLs name one place. ws counts as http and wss as https; a final slash, the host's letter case and a
 * default port make no difference. The query does.
 */
export function isSameUrl(a: string, b: string): boolean {
  const place = placeOf(a)
  return place !== undefined && place === placeOf(b)
}

function placeOf(text: string): string | undefined {
  try {
    const { protocol, host, pathname, search } = new URL(text)
    const scheme = protocol.replace(/^ws/, 'http')
    if (scheme !== 'http:' && scheme !== 'https:') return undefined
    return `${scheme}//${host}${pathname.replace(/\/$/, '')}${search}`
  } catch {
    return undefined
  }
}
