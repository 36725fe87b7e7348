import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import { runCli, tempDir } from '../support/process.ts'
import { canvas, privateChannel, sha256 } from './support.ts'

test('the CLI uploads to a channel or another community, and names what is wrong', async () => {
  const hall = await startHall()
  const env = { GUILDHALL_URL: hall.url, GUILDHALL_NSEC: hall.owner.nsec }
  const [path, bytes] = [join(tempDir(), 'plan ä.png'), await canvas().png().toBuffer()]
  writeFileSync(path, bytes)

  const channelId = await privateChannel(hall)
  const { stdout } = await runCli(['media', 'upload', path, '--channel', channelId], { env })
  expect(JSON.parse(stdout)).toMatchObject({ url: `${hall.url}/${sha256(bytes)}.png`, type: 'image/png' })
  const listed = await runCli(['media', 'list'], { env })
  expect(JSON.parse(listed.stdout).files).toMatchObject([{ name: 'plan ä.png', channelId }])

  await hall.owner.act('servers.create', { name: 'Annex' })
  const piped = await runCli(['media', 'upload', '-', '--server', 'annex'], { env, input: bytes })
  expect(JSON.parse(piped.stdout).url).toBe(`${hall.url}/c/annex/${sha256(bytes)}.png`)
  expect((await runCli(['media', 'upload', `${path}.gone`], { env })).stderr).toContain('no such file')
})
