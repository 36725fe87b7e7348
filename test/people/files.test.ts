import { randomBytes } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { ENGINES } from '../support/storage.ts'
import { inAnHour } from './clock.ts'
import { socketOf, useGuilds, type Guild } from './guild.ts'

const upload = ({ owner }: Guild, file: string | Uint8Array, query = '') =>
  owner.http('POST', `/api/admin/members/import${query}`, file, { 'content-type': 'text/csv' })

describe.each(ENGINES)('member files on %s', engine => {
  const newGuild = useGuilds(engine)

  test('a UTF-16 sheet with a title is imported, after a dry run that changes nothing', async () => {
    const guild = await newGuild()
    const [old, fresh] = [await guild.member(), guild.stranger()]
    const sheet = `\uFEFFOur members;;\r\n;;\r\nName;Public Key;Roles\r\nAda;${old.npub.toUpperCase()};Tejedoras\r\nBo;${fresh.pubkey};"tejedoras; admin"\r\n`
    const file = Buffer.from(sheet, 'utf16le')
    const result = { added: 1, alreadyMembers: 1, rolesGranted: 2, rolesCreated: ['Tejedoras'] }
    expect((await upload(guild, file, '?dryRun=true')).body.result).toMatchObject(result)
    expect(await guild.rowOf(fresh)).toBeUndefined()
    const notes = [expect.stringMatching(/^line 1: .*title/), expect.stringMatching(/^line 5: the rank admin/)]
    expect((await upload(guild, file)).body).toEqual({ ...result, notes })
    expect(await guild.rowOf(fresh)).toMatchObject({ role: 'member', customRoles: [{ name: 'Tejedoras' }] })
    expect((await upload(guild, file)).body).toMatchObject({ added: 0, rolesGranted: 0, rolesCreated: [] })
  })

  test('a bad line is named, and nothing is imported', async () => {
    const guild = await newGuild()
    const { owner, stranger } = guild
    const banned = stranger()
    await owner.act('members.ban', { pubkey: banned.pubkey })
    for (const name of ['north', 'south']) await owner.act('roles.create', { name, group: 'zone' })
    const faults = {
      'npub1oops,': /not a public key/,
      [`${banned.npub},`]: /banned/,
      [`${stranger().npub},north|south`]: /exclude/,
    }
    for (const [line, cause] of Object.entries(faults)) {
      const { status, body } = await upload(guild, `pubkey,roles\n${stranger().pubkey},new\n\n${line}\n`)
      expect([status, body.error]).toEqual([400, expect.stringMatching(/^line 4: /)])
      expect(body.error).toMatch(cause)
    }
    expect(await owner.act('members.count', { banned: false })).toEqual({ total: 1 })
    expect(await owner.act('roles.list')).toHaveLength(2)
  })

  test('an export is safe in a spreadsheet, and imports again as CSV or JSON', async () => {
    const { owner, member } = await newGuild()
    const [ada, bo] = [await member(), await member()]
    const expiresAt = inAnHour()
    await (
      await socketOf(ada)
    ).publish(ada.sign({ kind: 0, content: JSON.stringify({ name: `=cmd()\n# "${bo.npub}";` }) }))
    await owner.act('members.add', { pubkey: ada.pubkey, expiresAt })
    const grants = [
      [ada, { name: '=sum', priority: 2 }, undefined],
      [ada, { name: 'trial', priority: 1 }, expiresAt],
      [bo, { name: 'warp, weft' }, undefined],
    ] as const
    for (const [{ pubkey }, role, ends] of grants) {
      await owner.act('roles.assign', { id: (await owner.act('roles.create', role)).id, pubkey, expiresAt: ends })
    }
    const csv = await owner.act('members.export', {}, { format: 'csv' })
    expect(csv).toMatch(/"'=cmd.*,'=sum\|trial,/s)

    const essence = (rows: any[]) =>
      rows
        .map(row =>
          [
            row.pubkey,
            row.expiresAt,
            row.roles
              .split('|')
              .map((name: string, at: number) => name + (row.rolesExpireAt.split('|')[at] ?? ''))
              .sort(),
          ].join(),
        )
        .sort()
    const original = await owner.act('members.export')
    for (const text of [csv, JSON.stringify(original)]) {
      const copy = await newGuild()
      expect(await copy.owner.act('members.import', { text })).toMatchObject({ added: 2, notes: [] })
      expect(essence(await copy.owner.act('members.export'))).toEqual(essence(original))
    }
  })

  test('a list of 10,000 is imported whole', async () => {
    const guild = await newGuild()
    const rows = Array.from({ length: 10_000 }, (_, index) => `${randomBytes(32).toString('hex')},team ${index % 4}`)
    expect((await upload(guild, ['pubkey,roles', ...rows].join('\n'))).body).toMatchObject({ added: 10_000 })
    expect((await guild.owner.act('roles.list')).map((role: any) => role.memberCount)).toEqual([2500, 2500, 2500, 2500])
    expect(await guild.owner.act('members.count')).toEqual({ total: 10_001 })
  })
})
