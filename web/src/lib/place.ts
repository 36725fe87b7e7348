/** The community's URL, with no final slash. The server writes its path into the page's <base>. */
export const COMMUNITY_URL = document.baseURI.replace(/\/$/, '')
export const RELAY_URL = COMMUNITY_URL.replace(/^http/, 'ws')
export const BASE_PATH = new URL(document.baseURI).pathname.replace(/\/$/, '')

/** The router leaves reserved characters, such as `/` and `:`, encoded. */
export function decodeSegment(segment: string): string {
  return segment.replace(/%[2-4][0-9A-F]/gi, code => decodeURIComponent(code))
}
