import { open, type FileHandle } from 'node:fs/promises'
import { CommandError, describeError } from '../failure.ts'

export async function openFile(path: string): Promise<FileHandle> {
  try {
    const file = await open(path)
    if (!(await file.stat()).isDirectory()) return file
    await file.close()
    throw new Error('it is a folder')
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT'
    throw new CommandError(`cannot read ${path}: ${isMissing ? 'there is no such file' : describeError(error)}`)
  }
}
