import { z } from 'zod'
import { count, flag, process } from '../setting.ts'

// prettier-ignore
export const GATEWAY_SETTINGS = {
  allow_unauthed_publish: process(flag, false, "With `--upstream`, whether events pass without a member's AUTH.", 'ALLOW_UNAUTHED_PUBLISH'),
  upstream_connections: process(z.int().min(2).max(256), 8, 'Most sockets to the upstream. One carries writes and live events, and the rest queries.'),
  upstream_timeout: process(count.max(600), 10, 'Seconds to wait for each answer of the upstream.'),
}
