import type { App, HttpContext } from '../http/context.ts'
import { urlInUse } from '../http/identity.ts'
import type { DoorParts } from '../parts.ts'
import { serveAsset } from './assets.ts'
import { servePage } from './page.ts'

const NEVER_A_PAGE = /^\/(api|assets|\.well-known)(\/|$)/
const ALWAYS_A_PAGE = /^\/($|(admin|invite)(\/|$))/

/** Comes last: the app has its own router, so it gets each path that a browser opens and no other door takes. */
export function mountWebApp(app: App, parts: DoorParts): void {
  app.get('/assets/:name{[\\w-][\\w.-]*}', async (c, next) => (await serveAsset(c, c.req.param('name'))) ?? next())
  app.get('*', async (c, next) => (wantsPage(c) ? servePage(c, urlInUse(parts, c)) : next()))
}

function wantsPage({ env: { path }, req }: HttpContext): boolean {
  if (NEVER_A_PAGE.test(path)) return false
  return ALWAYS_A_PAGE.test(path) || (req.header('accept')?.includes('text/html') ?? false)
}
