import type { IncomingMessage, RequestListener } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import { Hono, type MiddlewareHandler } from 'hono'
import { cors } from 'hono/cors'
import { isAddressDenied } from '../../community/rules/addresses.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { createRateLimiter } from '../../relay/rate-limiter.ts'
import { mountNip11 } from '../nip11.ts'
import { mountNip86 } from '../nip86/door.ts'
import type { DoorParts } from '../parts.ts'
import { mountApiDocs } from '../rest/api-docs.ts'
import { mountRest } from '../rest/door.ts'
import { mountWebApp } from '../web/door.ts'
import type { HttpEnv } from './context.ts'
import { mountEndpoints } from './endpoints.ts'
import { errorResponse } from './errors.ts'
import { mountSignIn } from './sign-in.ts'
import { mountHealth, mountMetrics } from './status.ts'

/** Everything on the port but the sockets. */
export function createHttpListener(parts: DoorParts): RequestListener {
  const { logger } = parts.instance
  const app = new Hono<HttpEnv>({ getPath: (_request, options) => options?.env?.path ?? '/' })
  app.onError(error => errorResponse(error, logger))
  app.notFound(c => errorResponse(new Refusal('not-found', `there is no route ${c.req.method} ${c.env.path}`), logger))

  // With `*` a browser shows no answer that was fetched with a cookie, so other origins need a token.
  app.use(cors({ origin: '*', exposeHeaders: ['*'], maxAge: 86_400 }), commonHeaders)
  mountHealth(app, parts)
  app.use(guardAddress(parts))
  for (const mount of [
    mountNip11,
    mountNip86,
    mountSignIn,
    mountMetrics,
    mountApiDocs,
    mountEndpoints,
    mountRest,
    mountWebApp,
  ]) {
    mount(app, parts)
  }

  const listener = getRequestListener(
    (request, { incoming }) => {
      const place = parts.addresses.placeOf(incoming as IncomingMessage)
      return place
        ? app.fetch(request, place)
        : errorResponse(new Refusal('not-found', 'there is no such community here'), logger)
    },
    { overrideGlobalObjects: false },
  )
  return (request, response) => void listener(request, response)
}

const commonHeaders: MiddlewareHandler<HttpEnv> = async (c, next) => {
  await next()
  c.header('x-content-type-options', 'nosniff')
  if (!c.res.headers.has('cache-control')) c.header('cache-control', 'no-store')
}

function guardAddress({ site }: DoorParts): MiddlewareHandler<HttpEnv> {
  const limiter = createRateLimiter()
  return async ({ env: { community, address } }, next) => {
    if (isAddressDenied(community, address)) throw new Refusal('blocked', 'this address is blocked here')
    const { rate_limits_enabled, requests_per_minute_per_ip } = community.settings
    try {
      if (rate_limits_enabled) limiter.take(address, requests_per_minute_per_ip)
    } catch (error) {
      site.alerts.raise(community, 'rate_limit_exceeded', address, 'HTTP')
      throw error
    }
    await next()
  }
}
