// The `guildhall` command of a checkout. It runs in this process, so that signals reach it directly.
import { ensureBuilt } from './build.js'
import { ensureInstalled } from './install.js'

ensureInstalled()
ensureBuilt()
await import(new URL('../dist/cli/main.js', import.meta.url).href)
