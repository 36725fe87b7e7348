import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import type { App } from '../http/context.ts'
import { urlInUse } from '../http/identity.ts'
import type { DoorParts } from '../parts.ts'
import { describeApi } from './openapi.ts'

// Relative links, so that the page works under a path prefix.
const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Guildhall API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="docs/swagger-ui.css">
<main id="api"></main>
<script src="docs/swagger-ui-bundle.js"></script>
<script src="docs/start.js"></script>
</html>
`
const START = "SwaggerUIBundle({ url: 'openapi.json', dom_id: '#api', docExpansion: 'none', validatorUrl: null })\n"
const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
const SCRIPT = 'text/javascript; charset=utf-8'
const ASSETS = { 'swagger-ui.css': 'text/css; charset=utf-8', 'swagger-ui-bundle.js': SCRIPT }

export function mountApiDocs(app: App, parts: DoorParts): void {
  const documents = new Map<string, string>()
  app.get('/openapi.json', c => {
    const url = urlInUse(parts, c)
    if (!documents.has(url)) documents.set(url, JSON.stringify(describeApi(url)))
    return c.body(documents.get(url) ?? '', 200, { 'content-type': 'application/json' })
  })
  app.get('/docs', c => c.html(PAGE, 200, { 'content-security-policy': POLICY }))
  app.get('/docs/start.js', c => c.body(START, 200, { 'content-type': SCRIPT }))
  for (const [name, type] of Object.entries(ASSETS)) {
    app.get(`/docs/${name}`, async c => {
      const file = await readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`))
      return c.body(file, 200, { 'content-type': type, 'cache-control': 'max-age=3600' })
    })
  }
}
