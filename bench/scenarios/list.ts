import type { Run } from '../run.ts'
import { contention } from './contention.ts'
import { footprint } from './footprint.ts'
import { gateway } from './gateway.ts'
import { open } from './open.ts'
import { postgres } from './postgres.ts'
import { privateChannels } from './private-channels.ts'
import { scale } from './scale.ts'
import { searchLag } from './search-lag.ts'

/** Each gives its part of the report, as Markdown. */
export const SCENARIOS: Record<string, (run: Run) => Promise<string>> = {
  open,
  private: privateChannels,
  postgres,
  gateway,
  footprint,
  'search-lag': searchLag,
  contention,
  scale,
}
