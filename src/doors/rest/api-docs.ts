import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type { App } from '../http/context.ts'
import { urlInUse } from '../http/identity.ts'
import { sharedBody } from '../http/shared-body.ts'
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
  const documents = new Map<string, Buffer>()
  app.get('/openapi.json', c => {
    const url = urlInUse(parts, c)
    const document = documents.get(url) ?? Buffer.from(JSON.stringify(describeApi(url)))
    documents.set(url, document)
    return c.body(sharedBody(document), 200, { 'content-type': 'application/json' })
  })
  app.get('/docs', c => c.html(PAGE, 200, { 'content-security-policy': POLICY }))
  app.get('/docs/start.js', c => c.body(START, 200, { 'content-type': SCRIPT }))
  for (const [name, type] of Object.entries(ASSETS)) {
    let file: Buffer | undefined
    app.get(`/docs/${name}`, c => {
      file ??= readFileSync(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`))
      return c.body(sharedBody(file), 200, { 'content-type': type, 'cache-control': 'max-age=3600' })
    })
  }
}
