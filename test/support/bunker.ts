import { fork } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'
import { createKey, type Key } from './keys.ts'

export interface Behaviour {
  /** Answers `connect` with the secret in place of `ack`. */
  echoesSecret?: boolean
  /** Sends this URL first, and holds each answer until `approve`. */
  authUrl?: string
  silent?: boolean
  refuses?: boolean
  /** Signs these fields in place of those asked for. */
  alters?: object
  /** The answer to `switch_relays`. */
  relays?: string[]
}

export interface BunkerCommand {
  behaviour?: Behaviour
  approve?: boolean
  scan?: string
}

/** A signer in a process of its own. It talks with another key than the user's. */
export interface Bunker {
  /** `bunker://…` */
  url: string
  user: Key
  /** The methods that it has been asked so far. */
  asked: string[]
  /** Replaces the behaviour. */
  behave(behaviour: Behaviour): Promise<void>
  /** Sends the held answers, and stops asking for approval. */
  approve(): Promise<void>
  /** Takes a `nostrconnect://` offer that names the bunker's relay. */
  scan(url: string): Promise<void>
  close(): Promise<void>
}

/** Closed when the test ends. */
export async function startBunker(relayUrl: string, user?: Key): Promise<Bunker> {
  const bunker = await openBunker(relayUrl, user)
  onTestFinished(() => bunker.close())
  return bunker
}

/** For `beforeAll`. The caller closes it. */
export async function openBunker(relayUrl: string, user = createKey()): Promise<Bunker> {
  const secret = 'a+secret'
  const script = fileURLToPath(new URL('bunker-process.ts', import.meta.url))
  const args = [relayUrl, Buffer.from(user.secret).toString('hex'), secret]
  const child = fork(script, args, { execArgv: ['--import', 'tsx'] })
  const exited = once(child, 'exit')
  const asked: string[] = []
  const waiting: ((text: string) => void)[] = []
  child.on('message', ({ method, done = '' }: { method?: string; done?: string }) =>
    method ? asked.push(method) : waiting.shift()?.(done),
  )
  const nextDone = (): Promise<string> =>
    new Promise((resolve, reject) => {
      waiting.push(resolve)
      void exited.then(() => reject(new Error('the bunker has exited')))
    })
  const order = async (command: BunkerCommand): Promise<void> => {
    child.send(command)
    await nextDone()
  }

  const signerPubkey = await nextDone()
  return {
    url: `bunker://${signerPubkey}?relay=${encodeURIComponent(relayUrl)}&secret=${secret}`,
    user,
    asked,
    behave: behaviour => order({ behaviour }),
    approve: () => order({ behaviour: {}, approve: true }),
    scan: url => order({ scan: url }),
    async close() {
      child.kill()
      await exited
    },
  }
}
