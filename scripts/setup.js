// Readies a checkout. The npm scripts call this themselves, because `ignore-scripts` also turns off their pre-hooks.
import { parseArgs } from 'node:util'
import { ensureBuilt } from './build.js'
import { ensureInstalled } from './install.js'

const { values } = parseArgs({ options: { 'no-install': { type: 'boolean' } } })

if (!values['no-install']) ensureInstalled()
ensureBuilt()
