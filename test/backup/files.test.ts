import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startHall } from '../support/hall.ts'
import { tempDir } from '../support/process.ts'
import { S3_KEYS, startS3 } from '../support/s3.ts'
import { freshDatabase } from '../support/storage.ts'
import { FILE_TEXT, upload } from './sample.ts'
import { runOn } from './support.ts'

test('files go from a bucket to another bucket, or to the data folder', async () => {
  const origin = await startS3('old', 'new')
  const hall = await startHall({ env: S3_KEYS, set: { s3_url: `${origin}/old` } })
  const texts = ['a short one', FILE_TEXT, 'ñ']
  const hashes = await Promise.all(texts.map(text => upload(hall.owner, text)))
  const file = join(tempDir(), 'backup.gz')
  const backUp = (env: Record<string, string>) =>
    runOn(hall.database, ['backup', file, '--set', `s3_url=${origin}/old`], env)
  expect(await backUp({})).toMatchObject({ code: 1, stderr: expect.stringContaining('GUILDHALL_S3_ACCESS_KEY_ID') })
  expect(await backUp(S3_KEYS)).toMatchObject({ code: 0, stdout: expect.stringContaining('3 files') })

  for (const s3_url of [`${origin}/new`, '']) {
    const target = await freshDatabase('sqlite')
    const restore = (url: string) => runOn(target, ['restore', file, '--set', `s3_url=${url}`], S3_KEYS)
    // A restore that breaks off at the files has written no community, so it can be run again.
    if (s3_url) expect(await restore(`${origin}/missing`)).toMatchObject({ code: 1 })
    expect(await restore(s3_url)).toMatchObject({ code: 0, stderr: '' })
    expect(existsSync(join(target.dataDir, 'blobs'))).toBe(s3_url === '')
    await hall.restart({ ...target, set: { s3_url } })
    const answers = await Promise.all(hashes.map(hash => hall.owner.http('GET', `/${hash}`)))
    expect(answers.map(({ body }) => body)).toEqual(texts)
  }
})
