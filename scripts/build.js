import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BINARY, fail, filesUnder, ROOT, say } from './project.js'

const GENERATED = join(ROOT, 'src/nostr/api/actions.generated.ts')
const STAMP = join(ROOT, 'dist/.sources-hash')
const WEB_STAMP = join(ROOT, 'dist/web/.sources-hash')
// Both builds hold copies of packages, so they are out of date when the lock file changes.
const MANIFESTS = ['package.json', 'package-lock.json', 'tsconfig.json'].map(name => join(ROOT, name))

/** Builds if a source changed. Types are not checked, which would be most of a build's time. */
export function ensureBuilt() {
  const sources = hashSources(['src', 'scripts/compile'], /\.(test|generated)\.ts$/)
  if (![BINARY, GENERATED].every(existsSync) || !isStamped(STAMP, sources)) {
    say('Building.')
    runTool('--import', 'tsx', 'scripts/generate.ts')
    runTool('scripts/compile/server.js')
    runTool('scripts/compile/library.js')
    writeFileSync(STAMP, sources)
  }
  // The app bundles the library, with its generated routes.
  const webSources = hashSources(['web', 'src/nostr'], /\.test\.ts$/)
  if (!isStamped(WEB_STAMP, webSources)) {
    say('Building the web app.')
    runTool('node_modules/vite/bin/vite.js', 'build', '--config', 'web/vite.config.ts')
    writeFileSync(WEB_STAMP, webSources)
  }
}

/**
 * In a process of its own, or a server that starts next would keep the compilers in memory.
 * @param {string[]} args For Node.
 */
function runTool(...args) {
  if (!existsSync(join(ROOT, 'node_modules/vite'))) {
    fail('Building needs the development dependencies. Run: npm install --include=dev')
  }
  // A test runner's NODE_ENV would otherwise pick React's development build.
  const env = { ...process.env, NODE_ENV: 'production' }
  const { status } = spawnSync(process.execPath, args, { cwd: ROOT, env, stdio: ['ignore', 2, 2] })
  if (status !== 0) fail('The build failed: see above.')
}

/**
 * @param {string} stamp
 * @param {string} hash
 */
function isStamped(stamp, hash) {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === hash
}

/**
 * @param {string[]} folders From the project's root.
 * @param {RegExp} ignored
 */
function hashSources(folders, ignored) {
  const sources = folders.flatMap(folder => filesUnder(join(ROOT, folder))).filter(path => !ignored.test(path))
  const hash = createHash('sha256')
  for (const path of [...MANIFESTS.filter(existsSync), ...sources.toSorted()]) {
    hash.update(`${path.slice(ROOT.length)}\0`).update(readFileSync(path))
  }
  return hash.digest('hex')
}
