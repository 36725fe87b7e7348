import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'
import { fail, ROOT, say } from './project.js'

const DIST = join(ROOT, 'dist')
const BINARY = join(DIST, 'cli/main.js')
const GENERATED = join(ROOT, 'src/nostr/api/actions.generated.ts')
const WEB_DIST = join(DIST, 'web', sep)
const STAMP = join(DIST, '.sources-hash')
const WEB_STAMP = join(WEB_DIST, '.sources-hash')
const NEEDS_TOOLS = 'Building needs the development dependencies. Run: npm install --include=dev'

/** Builds if a source changed. Types are not checked, which would be most of a build's time. */
export async function ensureBuilt() {
  if (![BINARY, GENERATED].every(existsSync) || !isStamped(STAMP, hashSources())) await buildServer()
  if (!isStamped(WEB_STAMP, hashWebSources())) await buildWeb()
}

async function buildWeb() {
  say('Building the web app.')
  const hash = hashWebSources()
  const vite = await import('vite').catch(() => fail(NEEDS_TOOLS))
  // A test runner's NODE_ENV would otherwise pick React's development build.
  process.env.NODE_ENV = 'production'
  await vite.build({ configFile: join(ROOT, 'web/vite.config.ts') })
  replaceFile(WEB_STAMP, hash)
}

async function buildServer() {
  say('Building.')
  const hash = hashSources()
  const { default: ts } = await import('typescript').catch(() => fail(NEEDS_TOOLS))
  const generating = spawnSync(process.execPath, ['--import', 'tsx', 'scripts/generate.ts'], {
    cwd: ROOT,
    stdio: ['ignore', 2, 2],
  })
  if (generating.status !== 0) fail('The action list could not be loaded: see above.')

  const outputs = compile(ts)
  for (const [path, text] of outputs) replaceFile(path, text)
  for (const path of filesUnder(DIST)) {
    if (/\.(js|d\.ts)$/.test(path) && !outputs.has(path) && !path.startsWith(WEB_DIST)) rmSync(path, { force: true })
  }
  chmodSync(BINARY, 0o755)
  replaceFile(STAMP, hash)
}

/** @param {typeof import('typescript')} ts */
function compile(ts) {
  const source = ts.readJsonConfigFile(join(ROOT, 'tsconfig.json'), path => ts.sys.readFile(path))
  const { fileNames, options } = ts.parseJsonSourceFileConfigFileContent(source, ts.sys, ROOT, { noCheck: true })
  /** @type {Map<string, string>} */
  const outputs = new Map()
  /** @type {import('typescript').WriteFileCallback} */
  const keep = (path, text) => void outputs.set(resolve(path), text)

  // Each file stands alone, so no import needs to be followed.
  const alone = { ...options, noResolve: true, noLib: true, types: [], declaration: false }
  const program = ts.createProgram(fileNames, alone)
  const problems = program.getSyntacticDiagnostics()
  if (problems.length > 0) fail(`The build failed.\n${ts.formatDiagnostics(problems, ts.createCompilerHost(alone))}`)
  program.emit(undefined, keep)
  // Only the library is exported, so only it needs declarations.
  ts.createProgram([join(ROOT, 'src/nostr/index.ts')], { ...options, types: [] }).emit(undefined, keep, undefined, true)
  return outputs
}

/**
 * By renaming, so that a process which runs from `dist` meanwhile never loads half a file.
 * @param {string} path
 * @param {string} text
 */
function replaceFile(path, text) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return
  const draft = `${path}.${process.pid}.tmp`
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(draft, text)
  renameSync(draft, path)
}

/**
 * @param {string} stamp
 * @param {string} hash
 */
function isStamped(stamp, hash) {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === hash
}

function hashSources() {
  const sources = filesUnder(join(ROOT, 'src')).filter(path => !/\.(test|generated)\.ts$/.test(path))
  return hashFiles([join(ROOT, 'tsconfig.json'), ...sources])
}

/** The app bundles the library, with its generated routes. */
function hashWebSources() {
  const sources = ['web', 'src/nostr'].flatMap(folder => filesUnder(join(ROOT, folder)))
  return hashFiles([join(ROOT, 'package.json'), ...sources.filter(path => !path.endsWith('.test.ts'))])
}

/** @param {string[]} paths */
function hashFiles(paths) {
  const hash = createHash('sha256')
  for (const path of paths.toSorted()) {
    hash.update(`${path.slice(ROOT.length)}\0`).update(readFileSync(path))
  }
  return hash.digest('hex')
}

/**
 * @param {string} folder
 * @returns {string[]}
 */
function filesUnder(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap(entry =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  )
}
