import { describeAction, routeOf } from '../../community/actions/describe.ts'
import type { Endpoint } from '../../features/feature.ts'
import { ACTIONS, FEATURES } from '../../features/list.ts'
import { pathFieldsOf, type ActionSpec, type JsonSchema } from '../../nostr/api/spec.ts'
import { VERSION } from '../../runtime/version.ts'

type Described = Pick<Endpoint, 'route' | 'summary'>

const OTHER_ROUTES: Described[] = [
  { route: 'POST /api/auth/challenge', summary: 'Get a challenge to sign: {challengeId, challenge, timestamp}' },
  { route: 'POST /api/auth/verify', summary: 'Trade {challengeId, signedEvent} for a session token and cookie' },
  { route: 'POST /api/auth/logout', summary: 'End the session' },
  { route: 'GET /health', summary: '200 when ready, 503 while the database is away' },
  { route: 'GET /metrics', summary: 'Prometheus metrics, for an owner of the instance' },
]

const SECURITY_SCHEMES = {
  nip98: { type: 'apiKey', in: 'header', name: 'Authorization', description: 'NIP-98, as `guildhall token` prints it' },
  bearer: { type: 'http', scheme: 'bearer', description: 'A session token' },
  cookie: { type: 'apiKey', in: 'cookie', name: 'session' },
}

const TEXT = { type: 'string' }
const ERROR = { type: 'object', properties: { error: TEXT, code: TEXT }, required: ['error', 'code'] }

export function describeApi(url: string): object {
  const paths: Record<string, Record<string, object>> = {}
  const add = (method: string, path: string, operation: object): void => {
    const template = path.replace(/:(\w+)[^/]*/g, '{$1}')
    paths[template] = { ...paths[template], [method.toLowerCase()]: operation }
  }
  for (const spec of ACTIONS.map(describeAction)) add(spec.method, spec.path, operationOf(spec))
  for (const other of [...OTHER_ROUTES, ...FEATURES.flatMap(feature => feature.endpoints ?? [])]) {
    const { method, path } = routeOf(other)
    const parameters = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: TEXT,
    }))
    add(method, path, {
      tags: ['other'],
      summary: other.summary,
      parameters,
      responses: { 200: { description: 'Done' } },
    })
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Guildhall', version: VERSION, license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url }],
    paths,
    components: { securitySchemes: SECURITY_SCHEMES, schemas: { Error: ERROR } },
  }
}

function operationOf(spec: ActionSpec): object {
  const { properties = {}, required = [] } = spec.input
  const inPath = pathFieldsOf(spec.path)
  const others = Object.entries(properties).filter(([name]) => !inPath.includes(name))
  const query = (name: string, schema: JsonSchema): object => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  })
  const bodyRequired = required.filter(name => !inPath.includes(name))
  const body = { type: 'object', properties: Object.fromEntries(others), required: bodyRequired }
  return {
    operationId: spec.name,
    tags: [spec.name.split('.')[0]],
    summary: spec.summary,
    description: `Needs: ${spec.needs}`,
    security: spec.needs === 'none' ? [] : Object.keys(SECURITY_SCHEMES).map(scheme => ({ [scheme]: [] })),
    parameters: [
      ...inPath.map(name => ({ name, in: 'path', required: true, schema: properties[name] })),
      ...(spec.method === 'GET' ? others.map(([name, schema]) => query(name, schema)) : []),
      query('serverId', { type: 'string', description: "A community's id or slug. Default: that of the URL" }),
      ...(spec.readOnly ? [] : [query('dryRun', { type: 'boolean', description: 'Report what would change' })]),
      ...(spec.hasTable ? [query('format', { type: 'string', enum: ['json', 'csv'] })] : []),
    ],
    requestBody:
      spec.method === 'GET' || others.length === 0
        ? undefined
        : {
            required: bodyRequired.length > 0,
            content: {
              'application/json': { schema: body },
              ...(spec.textField && { 'text/plain': { schema: TEXT } }),
            },
          },
    responses: {
      [spec.creates ? 201 : 200]: { description: 'Done', content: { 'application/json': { schema: spec.output } } },
      default: {
        description: 'Refused',
        content: { 'application/json': { schema: { $ref: '#/components/schemas/Error' } } },
      },
    },
  }
}
