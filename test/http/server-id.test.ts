import { expect, test } from 'vitest'
import { put, sha256, someText } from '../media/support.ts'
import { startHall } from '../support/hall.ts'

test('serverId names the community on routes that are no actions, and its own gates count', async () => {
  const hall = await startHall()
  const { owner } = hall
  await owner.act('servers.create', { name: 'Annex' })
  const bytes = someText()
  const path = `/${sha256(bytes)}`

  expect((await put(owner, bytes, '?serverId=annex')).body.url).toContain(`${hall.url}/c/annex${path}`)
  expect((await owner.http('GET', `/list/${owner.pubkey}?serverId=annex`)).body).toHaveLength(1)
  expect((await owner.http('GET', `/list/${owner.pubkey}`)).body).toEqual([])
  expect((await owner.http('GET', `${path}?serverId=annex`)).body).toBe(bytes.toString())
  expect((await owner.http('GET', path)).status).toBe(404)

  const admin = await hall.member('admin')
  expect((await admin.http('GET', `${path}?serverId=annex`)).status).toBe(403)
  expect((await put(admin, someText(), '?serverId=annex')).status).toBe(403)
  expect((await owner.http('GET', `${path}?serverId=nowhere`)).body.error).toMatch(/no community "nowhere"/)

  expect((await owner.http('DELETE', `${path}?serverId=annex`)).body).toMatchObject({ ok: true })
})
