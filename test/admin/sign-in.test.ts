import { existsSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import { encrypt } from 'nostr-tools/nip49'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { findKey, readSecretKey } from '../../src/cli/admin/identity/secret-key.ts'
import { startBunker } from '../support/bunker.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { spawnCli } from '../support/process.ts'
import { createOperator, expectFailure } from './operator.ts'

let hall: Hall
let channelId: string
beforeAll(async () => {
  hall = await openHall()
  channelId = (await hall.owner.act('channels.create', { name: 'general' })).id
})
afterAll(() => hall.close())

const key = createKey()
const hex = Buffer.from(key.secret).toString('hex')
const read = (content: string | Uint8Array) =>
  readSecretKey({ source: '--nsec-file', value: createOperator('').save('key', content), isFile: true })

test.each<[string, string | Uint8Array]>([
  ['hex in capitals', `${hex.toUpperCase()}\r\n`],
  ['a byte-order mark', `\ufeff${key.nsec}\n\n`],
  ['UTF-16', Buffer.from(`\ufeff${key.nsec}\r\n`, 'utf16le')],
  ['a variable, under an old key in a comment', `# ${createKey().nsec}\nexport NSEC="${key.nsec}"`],
  ['JSON with both halves', JSON.stringify({ pubkey: key.pubkey, npub: key.npub, secret: hex })],
])('a key file works with %s', async (_name, content) => {
  expect(await read(content)).toEqual(key.secret)
})

test.each([
  [key.npub, 'public key'],
  ['', 'no secret key'],
  [key.nsec.slice(0, -1), 'damaged'],
  [`${key.nsec}\n${createKey().nsec}`, '2 keys'],
])('a bad key file names its fault and none of its text: %#', async (content, cause) => {
  const { message } = await read(content).then(
    () => new Error('it was read'),
    (error: Error) => error,
  )
  expect(message).toContain(cause)
  expect(message).not.toContain(key.nsec.slice(5, 20))
})

test('a key is found among any spaces and punctuation', () => {
  const noise = fc.string({ unit: fc.constantFrom(...' \t\r\n"\'`,;:=[]\u00a0\u200b') })
  fc.assert(
    fc.property(noise, noise, (before, after) => findKey('it', before + key.nsec + after) === key.nsec),
    { seed: 5 },
  )
})

test('an ncryptsec needs its password', async () => {
  const user = createOperator(hall.url)
  const args = ['whoami', '--nsec-file', user.save('key', encrypt(key.secret, 'tea', 4))]
  expectFailure(await user.run(args), 3, 'GUILDHALL_KEY_PASSWORD')
  expectFailure(await user.run(args, { env: { GUILDHALL_KEY_PASSWORD: 'coffee' } }), 3, 'password does not open')
  expect((await user.run(args, { env: { GUILDHALL_KEY_PASSWORD: 'tea' } })).stdout).toContain(key.npub)
})

test('a session alone cannot sign, and is sent to its own server only', async () => {
  const user = createOperator('')
  expectFailure(await user.run(['login', '--url', hall.url]), 2, 'login needs')
  await user.run(['login'], { env: { OBELISK_NSEC: hall.owner.nsec, OBELISK_URL: hall.url } })
  expect(readFileSync(user.sessionFile, 'utf8')).not.toContain(hall.owner.nsec)
  expect(await user.json('whoami')).toMatchObject({ url: hall.url, role: 'owner' })
  const post = await user.run(['channels', 'post', channelId, '--content', 'hi'])
  expectFailure(post, 3, /a session cannot sign.*--nsec-file/)
  const other = await startHall()
  // With the token, the answer would be that the session has ended.
  expectFailure(await user.run(['exec', 'GET', '/api/auth/me', '--url', other.url]), 3, 'not signed in')
})

test('a key file that has changed since login signs nothing', async () => {
  const user = createOperator(hall.url)
  await user.json('login', '--nsec-file', user.save('key', hall.owner.nsec))
  user.save('key', key.nsec)
  expectFailure(await user.run(['channels', 'post', channelId, '--content', 'hi']), 3, 'another key')
})

test('a bunker signs in after approval, signs a post later, and is told of the logout', async () => {
  const member = await hall.member()
  const bunker = await startBunker(hall.wsUrl, member)
  const user = createOperator(hall.url)
  await bunker.behave({ refuses: true })
  expectFailure(await user.run(['login', '--bunker', bunker.url]), 3, 'the user said no')

  await bunker.behave({ authUrl: 'https://signer.example/approve' })
  const login = spawnCli(['login', '--url', hall.url, '--bunker', bunker.url], { env: { XDG_CONFIG_HOME: user.home } })
  await expect.poll(() => login.output.stderr).toContain('https://signer.example/approve')
  await bunker.approve()
  expect(JSON.parse((await login.finished).stdout)).toMatchObject({ pubkey: member.pubkey, role: 'member' })

  const post = await user.json('channels', 'post', channelId, '--content', 'from afar')
  expect(post).toMatchObject({ authorPubkey: member.pubkey })
  await user.json('logout')
  expect(bunker.asked.at(-1)).toBe('logout')
  expect(existsSync(user.sessionFile)).toBe(false)
})
