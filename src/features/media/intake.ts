import type { Context } from '../../community/actions/define.ts'
import type { Service } from '../../community/services.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { Turns } from '../../storage/turns.ts'
import { withSpool, type Spool } from './spool.ts'

const UPLOADS_PER_KEY = 8
const UPLOADS_IN_ALL = 256
const IN_MEMORY_AT_ONCE = 2

const intake: Service<{ underWay: Set<{ pubkey: string }>; turns: Turns }> = () => ({
  underWay: new Set(),
  turns: new Turns(IN_MEMORY_AT_ONCE),
})

/** A spool for one upload. The quota counts only what is kept, so this bounds what is still arriving. */
export async function receive<T>({ site, actor }: Context, work: (spool: Spool) => Promise<T>): Promise<T> {
  const { underWay } = site.service(intake)
  const upload = { pubkey: actor.pubkey }
  if ([...underWay].filter(({ pubkey }) => pubkey === upload.pubkey).length >= UPLOADS_PER_KEY) {
    throw new Refusal('rate-limited', `a key may send ${UPLOADS_PER_KEY} files at once; wait for one to end`, 1)
  }
  if (underWay.size >= UPLOADS_IN_ALL) {
    throw new Refusal('rate-limited', 'too many files are arriving at once; try again shortly', 5)
  }
  underWay.add(upload)
  return withSpool(site, work).finally(() => underWay.delete(upload))
}

/** For work that holds a whole picture in memory. The others wait, on disk. */
export function inTurn<T>({ site }: Context, work: () => Promise<T>): Promise<T> {
  return site.service(intake).turns.run(site, work)
}
