import { finished } from 'node:stream/promises'
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js'
import { createMcpServer } from '../../doors/mcp/server.ts'
import { describeError } from '../failure.ts'
import { withAdvice } from './advice.ts'
import { withConnection } from './connection.ts'
import type { CommonFlags } from './flags.ts'
import { CONDUCT } from './guide.ts'
import { MANIFEST } from './manifest.generated.ts'
import { perform } from './perform.ts'
import { operationOf } from './signing/index.ts'

export function serveMcp(flags: CommonFlags): Promise<void> {
  return withConnection(flags, async connection => {
    connection.requireIdentity()
    const server = createMcpServer({
      actions: await Promise.all(MANIFEST.map(operationOf)),
      instructions: [`These tools administer the Guildhall community at ${connection.client.url}.`, ...CONDUCT].join(
        ' ',
      ),
      standing: () => connection.client.call('auth.me'),
      call: (action, input, isDryRun) => perform(connection, action, input, isDryRun ? 'rehearse' : 'call'),
      explain: error => describeError(withAdvice(error)),
    })
    await server.connect(new StdioServerTransport())
    await finished(process.stdin)
  })
}
