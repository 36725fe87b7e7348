// Writes the reference pages. With --check it only says which are out of date.
import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { stalePages } from './pages.ts'

const { values } = parseArgs({ options: { check: { type: 'boolean' } } })

for (const { name, path, text } of await stalePages()) {
  if (values.check) {
    console.error(`${name} is out of date. Run: npm run docs`)
    process.exitCode = 1
  } else {
    writeFileSync(path, text)
    console.log(`Wrote ${name}`)
  }
}
