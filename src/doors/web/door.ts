import type { App } from '../http/context.ts'
import type { DoorParts } from '../parts.ts'

export function mountWebApp(app: App, { site }: DoorParts): void {
  app.get('/', c => c.text(`Add ${site.urlOf(c.env.community).replace(/^http/, 'ws')} to a Nostr client.\n`))
}
