import { fromVariable, given, type Given } from '../../given.ts'
import type { CommonFlags } from '../flags.ts'

export interface KeySource extends Given {
  /** Whether the value is a path, not the key itself. */
  isFile: boolean
}

export function keySourceOf(flags: CommonFlags): KeySource | undefined {
  const file = given('--nsec-file', flags.nsecFile, 'GUILDHALL_NSEC_FILE')
  if (file) return { ...file, isFile: true }
  const variable = fromVariable('GUILDHALL_NSEC') ?? fromVariable('OBELISK_NSEC')
  return variable && { ...variable, isFile: false }
}
