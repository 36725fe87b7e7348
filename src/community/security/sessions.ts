import { createHash, randomBytes, randomUUID } from 'node:crypto'
import { unixNow } from '../../nostr/time.ts'
import type { Storage } from '../../storage/types.ts'

const CHALLENGE_SECONDS = 300

export interface Challenge {
  challengeId: string
  challenge: string
  timestamp: number
}

/** The text names the server, so that a signature made for one is of no use to another. */
export async function createChallenge(storage: Storage, publicUrl: string): Promise<Challenge> {
  const id = randomUUID()
  const timestamp = unixNow()
  const challenge = `Sign in to ${publicUrl} with ${randomBytes(16).toString('hex')}`
  await storage.transaction(({ db }) =>
    db
      .insertInto('challenges')
      .values({ id, challenge, expires_at: timestamp + CHALLENGE_SECONDS })
      .execute(),
  )
  return { challengeId: id, challenge, timestamp }
}

/** Gives a challenge's text once, while it is fresh. */
export async function takeChallenge(storage: Storage, id: string): Promise<string | undefined> {
  const row = await storage.transaction(({ db }) =>
    db.deleteFrom('challenges').where('id', '=', id).returningAll().executeTakeFirst(),
  )
  return row && row.expires_at > unixNow() ? row.challenge : undefined
}

export async function openSession(storage: Storage, pubkey: string, seconds: number): Promise<string> {
  const token = randomBytes(32).toString('base64url')
  await storage.transaction(({ db }) =>
    db
      .insertInto('sessions')
      .values({ token_hash: hashOf(token), pubkey, expires_at: unixNow() + seconds })
      .execute(),
  )
  return token
}

export async function sessionOwner({ db }: Storage, token: string): Promise<string | undefined> {
  const row = await db.selectFrom('sessions').selectAll().where('token_hash', '=', hashOf(token)).executeTakeFirst()
  return row && row.expires_at > unixNow() ? row.pubkey : undefined
}

export async function closeSession(storage: Storage, token: string): Promise<void> {
  await storage.transaction(({ db }) => db.deleteFrom('sessions').where('token_hash', '=', hashOf(token)).execute())
}

function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}
