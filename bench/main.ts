import { mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseOptions } from './options.ts'
import { announce } from './progress.ts'
import { formatNumber } from './report/figures.ts'
import { Run } from './run.ts'
import { SCENARIOS } from './scenarios/list.ts'

function print(text: string): void {
  process.stdout.write(`${text}\n`)
}

const options = parseOptions(process.argv.slice(2), Object.keys(SCENARIOS))
const folder = mkdtempSync(join(tmpdir(), 'guildhall-bench-'))
process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
// Exiting, unlike dying of the signal, runs the handlers that stop the servers and remove their data.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1))

print(
  `${formatNumber(options.events)} events, seed ${options.seed}, Node ${process.version}, ` +
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`,
)
const run = new Run(options, folder)
for (const [name, scenario] of Object.entries(SCENARIOS)) {
  if (!options.scenarios.includes(name)) continue
  announce(`Scenario: ${name}`)
  try {
    print(`\n## ${name}\n\n${await scenario(run)}`)
  } catch (error) {
    process.stderr.write(`${name} failed: ${error instanceof Error ? error.message : String(error)}\n`)
    process.exitCode = 1
  }
}
