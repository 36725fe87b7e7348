/** The community's URL, with no final slash. The server writes its path into the page's <base>. */
export const COMMUNITY_URL = document.baseURI.replace(/\/$/, '')
export const RELAY_URL = COMMUNITY_URL.replace(/^http/, 'ws')
export const BASE_PATH = new URL(document.baseURI).pathname.replace(/\/$/, '')
