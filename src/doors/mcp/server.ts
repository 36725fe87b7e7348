import { Server } from '@modelcontextprotocol/sdk/server/index.js'
import {
  CallToolRequestSchema,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
  type CallToolResult,
} from '@modelcontextprotocol/sdk/types.js'
import type { ActionSpec } from '../../nostr/api/spec.ts'
import { isJsonObject } from '../../nostr/event.ts'
import { VERSION } from '../../runtime/version.ts'
import { isWithinReach, toolNameOf, toolOf, type Standing } from './tools.ts'

export interface McpOptions<Action extends ActionSpec> {
  actions: readonly Action[]
  instructions: string
  standing: () => Promise<Standing>
  call: (action: Action, input: Record<string, unknown>, isDryRun: boolean) => Promise<unknown>
  /** A failure, as a sentence for the agent. */
  explain: (error: unknown) => string
}

/** Actions as MCP tools. It runs beside the agent, as a client of the HTTP API. */
export function createMcpServer<Action extends ActionSpec>(options: McpOptions<Action>): Server {
  const { actions, instructions, standing, call, explain } = options
  // The SDK's higher-level server wants Zod schemas and a fixed list. Ours are JSON Schema, and follow the rank.
  const server = new Server({ name: 'guildhall', version: VERSION }, { capabilities: { tools: {} }, instructions })

  server.setRequestHandler(ListToolsRequestSchema, async () => {
    const now = await standing().catch((error: unknown) => Promise.reject(new Error(explain(error))))
    return { tools: actions.filter(action => isWithinReach(action, now)).map(toolOf) }
  })

  server.setRequestHandler(CallToolRequestSchema, async ({ params }): Promise<CallToolResult> => {
    const action = actions.find(candidate => toolNameOf(candidate) === params.name)
    if (!action) throw new McpError(ErrorCode.InvalidParams, `there is no tool ${params.name}`)
    const { dryRun = false, ...input } = params.arguments ?? {}
    if (typeof dryRun !== 'boolean') return failure('dryRun must be true or false')
    return call(action, input, dryRun && !action.readOnly).then(success, (error: unknown) => failure(explain(error)))
  })
  return server
}

function success(result: unknown): CallToolResult {
  return {
    content: [{ type: 'text', text: JSON.stringify(result) }],
    structuredContent: isJsonObject(result) ? result : undefined,
  }
}

function failure(text: string): CallToolResult {
  return { content: [{ type: 'text', text }], isError: true }
}
