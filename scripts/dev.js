// Runs the server from its sources and rebuilds the web app, each again whenever a file changes.
import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { ROOT } from './project.js'

await build({ configFile: join(ROOT, 'web/vite.config.ts'), mode: 'development', build: { watch: {}, minify: false } })

const tsx = fileURLToPath(import.meta.resolve('tsx/cli'))
const command = [tsx, 'watch', '--clear-screen=false', 'src/cli/main.ts', 'serve', ...process.argv.slice(2)]
const server = spawn(process.execPath, command, { cwd: ROOT, stdio: 'inherit' })
server.on('exit', code => process.exit(code ?? 1))
process.on('SIGTERM', () => server.kill())
