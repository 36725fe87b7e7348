import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getDecodedToken, getEncodedToken, getTokenMetadata } from '@cashu/cashu-ts'
import { pino } from 'pino'
import { bytesToHex } from 'nostr-tools/utils'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { useClock } from '../payments/shop.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { createKey } from '../support/keys.ts'
import { openMint, startMint, type TestMint } from '../support/mint/index.ts'
import { makeIdentity, makeWallet } from './support.ts'

let mint: TestMint
let hall: Hall
const log: string[] = []
beforeAll(async () => {
  mint = await openMint({ feePpk: 100 })
  const logger = pino({ level: 'trace' }, { write: line => void log.push(line) })
  hall = await openHall({ env: { MINT_URL: `${mint.url}/` }, logger })
})
afterAll(() => Promise.all([hall.close(), mint.close()]))

test('bad input gets an error that names the cause, and leaves the balance as it was', async () => {
  const purse = await makeWallet(hall.owner, mint.token(33))
  const elsewhere = await startMint()
  const invoice = (options: object) => ({ invoice: makeInvoice({ millisats: 5000, ...options }).invoice })
  const cases: [verb: string, input: object, cause: RegExp][] = [
    ['receive', { encodedToken: 'hello' }, /400 .* no Cashu token/],
    ['receive', { encodedToken: mint.token(8).slice(0, -20) }, /400 .* no Cashu token/],
    ['receive', { encodedToken: elsewhere.token(8) }, /400 .* another mint/],
    ['receive', { encodedToken: mint.token(8, { unit: 'usd' }) }, /400 .* unit is usd/],
    ['receive', { encodedToken: mint.token(1) }, /400 .* worth 0 sats after the mint's fee of 1/],
    ['receive', { encodedToken: mint.token(8), privateKey: 'nsec1' }, /400 .* privateKey/],
    ['send', { amount: 32 }, /409 .* too low: 32 sats are free, and 33 are needed/],
    ['send', { amount: 1.5 }, /400 .* amount/],
    ['send', { amount: 1, recipientPubkey: 'f'.repeat(64) }, /400 .* recipientPubkey/],
    ['mint', { amount: 99_000_000_000 }, /400 .* too much/],
    ['melt', { invoice: 'lnbc1' }, /400 .* no Lightning invoice/],
    ['melt', invoice({ createdAt: 1000 }), /400 .* expired/],
    ['melt', invoice({ millisats: undefined }), /400 .* no amount/],
    ['melt', invoice({ network: 'tb' }), /409 .* for testnet/],
    ['melt', invoice({ millisats: 30_000 }), /409 .* too low/],
    ['restore', { mnemonic: 'twelve words these are not' }, /400 .* mnemonic/],
    ['restore', { mnemonic: `${'abandon '.repeat(11)}about` }, /409 .* another seed/],
  ]
  for (const [verb, input, cause] of cases) await expect(purse.act(verb, input)).rejects.toThrow(cause)
  expect([await purse.balance(), await purse.held(), elsewhere.requests]).toEqual([32, 0, []])
})

test('a cashuA token is read, also as a link with space around it', async () => {
  const id = mint.ledger.keysets[0]!.keysetId
  const proofs = getTokenMetadata(mint.token(8)).incompleteProofs.map(({ secret, C }) => ({ id, amount: 8, secret, C }))
  const token = Buffer.from(JSON.stringify({ token: [{ mint: `${mint.url}/`, proofs }] })).toString('base64url')
  expect(await (await makeWallet(hall.owner, ` cashu:cashuA${token}\r\n`)).balance()).toBe(7)
})

test('a proof whose DLEQ fails is refused before the mint gets it', async () => {
  const purse = await makeWallet(hall.owner, mint.token(16))
  const { encodedToken } = await purse.act('send', { amount: 4 })
  const token = getDecodedToken(encodedToken, [mint.ledger.keysets[0]!.keysetId])
  const forged = getEncodedToken({ ...token, proofs: token.proofs.map(proof => ({ ...proof, secret: 'another' })) })
  await expect(purse.act('receive', { encodedToken: forged })).rejects.toThrow(/400 .* its mint did not sign/)
  expect(await purse.act('receive', { encodedToken })).toMatchObject({ totalAmount: 3 })
})

test('a swap lists its outputs by amount, so the mint cannot tell the token from the change', async () => {
  const purse = await makeWallet(hall.owner, mint.token(33))
  const before = mint.ledger.signatures.size
  const { encodedToken } = await purse.act('send', { amount: 5 })
  expect([...mint.ledger.signatures.values()].slice(before).map(({ amount }) => amount)).toEqual([1, 2, 4, 8, 16])
  expect([getTokenMetadata(encodedToken).amount.toNumber(), await purse.balance()]).toEqual([5, 26])
})

test('a wallet has 20 unpaid invoices at most, and they expire even if the mint names no time', async () => {
  const purse = await makeWallet(hall.owner)
  for (let count = 0; count < 20; count++) {
    Object.assign(mint.lightning.quoteOf((await purse.act('mint', { amount: 1 })).invoice), { expiry: null })
  }
  await expect(purse.act('mint', { amount: 1 })).rejects.toThrow(/429 .* 20 unpaid invoices/)
  useClock()(3700)
  await expect.poll(() => purse.act('check').then(purse.last)).toMatchObject({ error: 'the invoice expired unpaid' })
  expect(await purse.act('mint', { amount: 1 })).toMatchObject({ success: true })
  await purse.act('remove', { forfeit: 0 })
})

test('a wallet is for those who may use its identity, and its seed for an owner', async () => {
  const { npub } = await makeWallet(hall.owner, mint.token(8))
  const admin = await hall.member('admin')
  const inputs = {
    ...Object.fromEntries(
      ['create', 'info', 'balance', 'transactions', 'status', 'proofs', 'check', 'restore'].map(verb => [verb, {}]),
    ),
    transaction: { id: 'any' },
    mint: { amount: 1 },
    send: { amount: 1 },
    receive: { encodedToken: mint.token(8) },
    melt: { invoice: makeInvoice({ millisats: 1000 }).invoice },
  }
  for (const [verb, input] of Object.entries(inputs)) {
    await expect(admin.act(`wallet.${verb}`, { npub, ...input })).rejects.toThrow(/403 .* someone else's/)
  }
  await hall.owner.act('identities.share', { npub, pubkey: admin.pubkey })
  expect(await admin.act('wallet.send', { npub, amount: 1 })).toMatchObject({ success: true })
  await expect(admin.act('wallet.export', { npub })).rejects.toThrow(/403/)
})

test('a dry run contacts no mint', async () => {
  const { npub } = await makeWallet(hall.owner, mint.token(8))
  const before = mint.requests.length
  expect(await hall.owner.act('wallet.send', { npub, amount: 2 }, { dryRun: 'true' })).toMatchObject({ dryRun: true })
  expect(mint.requests).toHaveLength(before)
})

test('no secret is readable in the data folder, the log or the audit log', async () => {
  const [purse, key] = [await makeWallet(hall.owner), createKey()]
  const given = mint.token(16, { lockedTo: key.pubkey })
  await purse.act('receive', { encodedToken: given, privateKey: bytesToHex(key.secret) })
  const { encodedToken } = await purse.act('send', { amount: 4 })
  const { mnemonic } = await purse.act('export')
  await purse.act('restore', { mnemonic, gap: 1 })
  const audit = JSON.stringify(await hall.owner.act('audit.list'))
  for (const verb of ['receive', 'send', 'export', 'restore']) expect(audit).toContain(`wallet.${verb}`)

  const { dataDir } = hall.database
  const files = readdirSync(dataDir, { withFileTypes: true }).filter(entry => entry.isFile())
  const everything = [audit, ...log, ...files.map(({ name }) => readFileSync(join(dataDir, name), 'latin1'))].join()
  const proofs = [given, encodedToken].flatMap(token => getTokenMetadata(token).incompleteProofs)
  const secrets = [given, encodedToken, mnemonic, bytesToHex(key.secret), ...proofs.map(({ C }) => C)]
  expect(secrets.filter(secret => everything.includes(secret))).toEqual([])
})

test('an identity is not removed while its wallet holds or awaits sats', async () => {
  const purse = await makeWallet(hall.owner, mint.token(8))
  const remove = () => hall.owner.act('identities.remove', { npub: purse.npub })
  await expect(remove()).rejects.toThrow(/409 .* holds sats/)
  await purse.act('send', { amount: 6 })
  const { invoice } = await purse.act('mint', { amount: 1 })
  await expect(remove()).rejects.toThrow(/409 .* pending transaction/)
  mint.lightning.pay(invoice)
  await expect.poll(() => purse.act('check').then(purse.balance)).toBe(1)

  await expect(purse.act('remove')).rejects.toThrow(/holds sats/)
  await expect(purse.act('remove', { forfeit: 0 })).rejects.toThrow(/holds 1 sats, not 0/)
  expect(await purse.act('remove', { forfeit: 1 })).toEqual({ ok: true, success: true })
  await purse.act('create')
  expect(await remove()).toEqual({ ok: true })
})

test('a stored mint passes the address guard, and a community is not deleted with sats in it', async () => {
  const { owner } = await startHall()
  const own = await startMint()
  const guild = owner.at((await owner.act('servers.create', { name: 'Guild' })).url)
  const purse = await makeIdentity(guild)
  await expect(purse.act('create')).rejects.toThrow(/no mint is set/)
  await guild.act('config.set', { mint_url: own.url })
  await expect(purse.act('create')).rejects.toThrow(/private address/)
  expect(own.requests).toEqual([])

  await owner.act('config.set', { allow_private_network: true })
  await purse.act('create')
  await purse.act('receive', { encodedToken: own.token(8) })
  await expect(guild.act('server.delete')).rejects.toThrow(/409 .* holds sats/)
  await purse.act('send', { amount: 8 })
  expect(await guild.act('server.delete')).toEqual({ ok: true })
})
