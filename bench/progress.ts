/** Progress goes to standard error, so that standard output is the report alone. */
export function announce(step: string): void {
  process.stderr.write(`[${process.uptime().toFixed(0).padStart(3)} s] ${step}\n`)
}
