import { Application, ShortTextNote } from 'nostr-tools/kinds'
import type { OutputOf } from '../../nostr/api/client.ts'
import { CommandError } from '../failure.ts'
import { askNumber } from './prompt.ts'
import type { Session } from './session.ts'

type Post = OutputOf<'identities.posts'>[number]

export async function pickIdentity(session: Session): Promise<void> {
  const { client, prompt } = session
  const identities = await client.call('identities.list')
  prompt.say(...identities.map(({ name, npub }, index) => `  ${index + 1}) ${name}  ${npub}`), '  n) Make a new one')
  const answer = await prompt.ask('Identity: ')
  const picked =
    answer.toLowerCase() === 'n'
      ? await client.call('identities.create', { name: await prompt.ask('Its name: ') })
      : (identities[Number(answer) - 1] ?? identities.find(({ name, npub }) => answer === name || answer === npub))
  if (!picked) throw new CommandError(`there is no identity ${JSON.stringify(answer)} in the list`)
  session.identity = picked
}

export async function identityOf(session: Session): Promise<NonNullable<Session['identity']>> {
  while (!session.identity) await pickIdentity(session)
  return session.identity
}

export async function setProfile(session: Session): Promise<void> {
  const { client, prompt, defaults } = session
  const identity = await identityOf(session)
  const name = (await prompt.ask(`Name [${identity.name}]: `)) || identity.name
  const about = (await prompt.ask('About (empty keeps it): ')) || undefined
  const picture = (await prompt.ask('Picture URL (empty keeps it): ')) || undefined
  const { timeoutMs } = defaults
  showResult(session, await client.call('identities.profile', { npub: identity.npub, name, about, picture, timeoutMs }))
}

export async function post(session: Session): Promise<void> {
  const { client, prompt } = session
  const { npub } = await identityOf(session)
  const content = await prompt.ask('Text: ')
  const channelId = (await prompt.ask('Channel id (empty for a note): ')) || undefined
  showResult(session, await client.call('identities.post', { npub, content, channelId, ...(await askWork(session)) }))
}

export async function readPosts(session: Session): Promise<void> {
  const { client, prompt } = session
  const { npub } = await identityOf(session)
  const kind = await askNumber(prompt, 'Kind', ShortTextNote)
  const posts = await client.call('identities.posts', { npub, kind })
  prompt.say(...(posts.length > 0 ? posts.flatMap(linesOf) : [`There are no events of kind ${kind}.`]))
}

export async function publishAction(session: Session): Promise<void> {
  const { client, prompt } = session
  const { npub } = await identityOf(session)
  const dTag = await prompt.ask('d tag: ')
  const payload = await prompt.ask('Payload (JSON or text): ')
  const kind = await askNumber(prompt, 'Kind', Application)
  showResult(
    session,
    await client.call('identities.publish', { npub, dTag, payload, kind, ...(await askWork(session)) }),
  )
}

export function linesOf({ id, kind, content, created_at }: Post): string[] {
  const time = new Date(created_at * 1000).toLocaleString('sv')
  return [`${time}  kind ${kind}  ${id.slice(0, 12)}`, ...content.split('\n').map(line => `  ${line}`)]
}

async function askWork({ prompt, defaults }: Session): Promise<{ powBits: number; timeoutMs: number }> {
  return { powBits: await askNumber(prompt, 'Proof of work, in bits', defaults.powBits), timeoutMs: defaults.timeoutMs }
}

function showResult({ prompt }: Session, { id, relays }: OutputOf<'identities.publish'>): void {
  prompt.say(`Published ${id}`, ...relays.map(({ url, ok, message }) => `  ${url}: ${ok ? 'taken' : message}`))
}
