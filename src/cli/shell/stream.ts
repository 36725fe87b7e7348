import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Session } from './session.ts'
import { identityOf, linesOf } from './steps.ts'

const DATA = 'data: '

export async function followStream(session: Session): Promise<void> {
  const { client, prompt } = session
  const given = await prompt.ask('Authors, as npubs (empty for this identity): ')
  const npubs = given ? given.split(/[\s,]+/).filter(Boolean) : [(await identityOf(session)).npub]
  const { sessionId: id } = await client.call('streams.start', { npubs })
  let isStopped = false
  try {
    const response = await client.send({ method: 'GET', path: `/stream/events/${id}` })
    const body = Readable.from(response.body ?? [], { objectMode: false })
    const ended = (): void => void (isStopped || prompt.say('The stream has ended. Press Enter.'))
    createInterface({ input: body.on('end', ended) })
      .on('line', line => show(session, line))
      .on('error', ended)
    prompt.say('Following. Press Enter to stop.')
    await prompt.ask('')
  } finally {
    isStopped = true
    await client.call('streams.stop', { id })
  }
}

function show({ prompt, defaults }: Session, line: string): void {
  if (!line.startsWith(DATA)) return
  const event = JSON.parse(line.slice(DATA.length)) as NostrEvent
  if (Date.now() - event.created_at * 1000 <= defaults.ignoreOldMs) prompt.say(...linesOf(event))
}
