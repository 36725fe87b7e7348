import type { Instance } from '../../community/instance.ts'
import type { Service } from '../../community/services.ts'
import { parsePubkey } from '../../nostr/keys.ts'
import type { DoorParts } from '../parts.ts'
import { startListener } from './listener.ts'
import { checkMqSettings, type MqSettings } from './settings.ts'

/** What the settings ask for: a listener, nothing, or nothing for the cause given. */
type Wish = { settings: MqSettings; sealedKey: string } | string | undefined

/** Keeps the listener as the settings and the identities now are. */
const mqDoor: Service<{ follow(): Promise<void> }> = parts => {
  const { keyring, logger } = parts.instance
  let turn = Promise.resolve()
  let stop: (() => Promise<void>) | undefined
  let granted: string | undefined
  let isClosed = false

  async function update(): Promise<void> {
    const wish = isClosed ? undefined : await wishOf(parts.instance)
    if (JSON.stringify(wish) === granted) return
    granted = JSON.stringify(wish)
    await stop?.()
    stop = undefined
    if (typeof wish === 'string') logger.warn(`NostrMQ is off: ${wish}`)
    else if (wish) stop = startListener(parts, keyring.unseal(wish.sealedKey), wish.settings)
  }

  const follow = (): Promise<void> =>
    (turn = turn.then(update).catch((error: unknown) => logger.warn({ err: error }, 'NostrMQ could not be started')))

  return {
    follow,
    close() {
      isClosed = true
      return follow()
    },
  }
}

export async function startMqDoor({ instance, site }: DoorParts): Promise<void> {
  const door = site.service(mqDoor)
  instance.onAccessChange(() => void door.follow())
  await door.follow()
}

async function wishOf(instance: Instance): Promise<Wish> {
  const community = instance.find()
  const name = community.settings.nostr_mq_call.trim()
  if (name === '') return undefined
  const settings = checkMqSettings(community.settings)
  if (typeof settings === 'string') return settings
  const pubkey = parsePubkey(name)
  const identity = await instance.storage.db
    .selectFrom('identities')
    .select('sealed_key')
    .where('community_id', '=', community.id)
    .where(pubkey ? 'pubkey' : 'name', '=', pubkey ?? name)
    .executeTakeFirst()
  // The value is not repeated, in case it is a secret key that was put there by mistake.
  if (!identity) return 'nostr_mq_call (NOSTR_MQ_CALL) must be the npub or name of an identity of the default community'
  return { settings, sealedKey: identity.sealed_key }
}
