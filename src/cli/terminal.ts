const CONTROL_CHARACTERS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu
const URL_PASSWORD = /(:\/\/[^\s:/@]*:)\S*@/g
const PASSWORD_PARAMETER = /(password=)[^\s&]+/gi
const NSEC = /nsec1[a-z0-9]{20,}/gi

/** Text from a file, a peer or the command line, unable to steer a terminal or to leave a secret in a log. */
export function harmless(text: string): string {
  return escapeControls(
    text.replace(URL_PASSWORD, '$1***@').replace(PASSWORD_PARAMETER, '$1***').replace(NSEC, 'nsec1***'),
  )
}

/** The escapes are JSON's, so a line of JSON keeps its meaning. */
export function escapeControls(text: string): string {
  return text.replace(CONTROL_CHARACTERS, character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** A command's result, on standard output. */
export function printResult(lines: readonly string[]): void {
  process.stdout.write(lines.map(line => `${harmless(line)}\n`).join(''))
}

/** Progress and failures, on standard error. */
export function printNotice(line: string): void {
  process.stderr.write(`${harmless(line)}\n`)
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

/** Prints `describe()` every two seconds while `work` runs. */
export async function withProgress<T>(describe: () => string, work: () => Promise<T>): Promise<T> {
  const timer = setInterval(() => printNotice(describe()), 2000)
  try {
    return await work()
  } finally {
    clearInterval(timer)
  }
}
