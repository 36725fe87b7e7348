import { UsageError } from './failure.ts'

/** A value with the flag or variable that it came from, so that a complaint can name it. */
export interface Given {
  source: string
  value: string
}

/** Flag beats variable. */
export function given(flag: string, flagValue: string | undefined, variable: string): Given | undefined {
  if (flagValue === undefined) return fromVariable(variable)
  if (flagValue.trim() === '') throw new UsageError(`${flag} needs a value`)
  return { source: flag, value: flagValue.trim() }
}

/** An empty variable counts as unset, which is how compose files and unit files leave one out. */
export function fromVariable(name: string): Given | undefined {
  const value = process.env[name]?.trim()
  return value ? { source: name, value } : undefined
}

export function asWholeNumber({ source, value }: Given, lowest: number, highest: number): number {
  if (/^\d+$/.test(value) && Number(value) >= lowest && Number(value) <= highest) return Number(value)
  throw new UsageError(`${source} must be a whole number from ${lowest} to ${highest}, not "${value}"`)
}

/** The value is not repeated in the complaint, because a URL may hold a password. */
export function asUrl({ source, value }: Given, schemes: readonly string[]): string {
  const prefixes = schemes.map(scheme => `${scheme}://`)
  // PostgreSQL names a Unix socket with a user and no host, which the URL standard does not allow.
  const isUrl = URL.canParse(value.replace('@/', '@localhost/'))
  if (isUrl && prefixes.some(prefix => value.toLowerCase().startsWith(prefix))) return value
  throw new UsageError(`${source} must be a URL that starts with ${prefixes.join(' or ')}`)
}
