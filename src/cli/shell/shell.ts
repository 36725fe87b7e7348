import type { ApiClient } from '../../nostr/api/client.ts'
import { describeError } from '../failure.ts'
import { EndOfInput, openPrompt } from './prompt.ts'
import { readDefaults, type Session } from './session.ts'
import { pickIdentity, post, publishAction, readPosts, setProfile } from './steps.ts'
import { followStream } from './stream.ts'

interface Surroundings {
  stdin: NodeJS.ReadableStream
  stdout: NodeJS.WritableStream
  env: NodeJS.ProcessEnv
}

const MENU = [
  { label: 'Pick an identity', run: pickIdentity },
  { label: 'Set its profile', run: setProfile },
  { label: 'Post', run: post },
  { label: 'Read its last posts', run: readPosts },
  { label: 'Publish an action', run: publishAction },
  { label: 'Follow a stream', run: followStream },
]

/** `guildhall shell`: a menu for working as an identity. A step that fails says why, and the menu comes back. */
export async function runShell(client: ApiClient, { stdin, stdout, env }: Surroundings = process): Promise<void> {
  const defaults = readDefaults(env)
  // A caller who is not signed in learns it now, with the usual exit code.
  await client.call('identities.list')
  const session: Session = { client, defaults, prompt: openPrompt(stdin, stdout) }
  try {
    while (await takeTurn(session));
  } finally {
    session.prompt.close()
  }
}

async function takeTurn(session: Session): Promise<boolean> {
  const { prompt, client, identity } = session
  const heading = identity
    ? `${identity.name} (${identity.npub}) at ${client.url}`
    : `No identity yet, at ${client.url}`
  prompt.say('', heading, ...MENU.map(({ label }, index) => `  ${index + 1}) ${label}`), '  q) Quit')
  try {
    const answer = await prompt.ask('> ')
    if (/^(q|quit|exit)$/i.test(answer)) return false
    const item = MENU[Number(answer) - 1]
    if (item) await item.run(session)
    else prompt.say(`Type a number from 1 to ${MENU.length}, or q.`)
  } catch (error) {
    if (error instanceof EndOfInput) return false
    prompt.say(`error: ${describeError(error)}`)
  }
  return true
}
