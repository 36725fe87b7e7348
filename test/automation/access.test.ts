import { decrypt, encrypt, getConversationKey } from 'nostr-tools/nip44'
import { expect, onTestFinished, test } from 'vitest'
import { openInstance } from '../../src/community/instance.ts'
import { findIdentity } from '../../src/features/identities/access.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { startHall } from '../support/hall.ts'
import { makeBot } from './support.ts'

test('an identity speaks NIP-44 with a peer, and holds no field with its secret', async () => {
  const secret = 'shared by the server and the test'
  const { owner, database } = await startHall({ secret })
  const bot = await makeBot(owner)
  const instance = await openInstance({ ...database, secret, logger: createLogger('silent') })
  onTestFinished(() => instance.close())
  const context = { instance, community: instance.find(), db: instance.storage.db, actor: owner }
  const identity = await findIdentity(context, bot.pubkey)

  const key = getConversationKey(owner.secret, bot.pubkey)
  expect(decrypt(identity.encrypt(owner.pubkey, 'from the bot'), key)).toBe('from the bot')
  expect(identity.decrypt(owner.pubkey, encrypt('to the bot', key))).toBe('to the bot')
  expect(JSON.parse(JSON.stringify(identity))).toEqual({ ...bot, createdBy: owner.pubkey })
})
