import { createHash } from 'node:crypto'
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { fail, ROOT, say } from './project.js'

const DIST = join(ROOT, 'dist')
const BINARY = join(DIST, 'cli/main.js')
const STAMP = join(DIST, '.sources-hash')

/** Builds if a source changed. Types are not checked, which is most of a build's time. */
export async function ensureBuilt() {
  const isCurrent = existsSync(BINARY) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === hashSources()
  if (!isCurrent) await build({ checkTypes: false })
}

/** @param {{ checkTypes: boolean }} options */
export async function build({ checkTypes }) {
  say('Building.')
  const hash = hashSources()
  const outputs = await compile(checkTypes)
  for (const [path, text] of outputs) replaceFile(path, text)
  for (const path of filesUnder(DIST)) {
    if (/\.(js|d\.ts)$/.test(path) && !outputs.has(path)) rmSync(path, { force: true })
  }
  chmodSync(BINARY, 0o755)
  replaceFile(STAMP, hash)
}

/** @param {boolean} checkTypes */
async function compile(checkTypes) {
  const { default: ts } = await import('typescript').catch(() =>
    fail('Building needs the development dependencies. Run: npm install --include=dev'),
  )
  const source = ts.readJsonConfigFile(join(ROOT, 'tsconfig.json'), path => ts.sys.readFile(path))
  const config = ts.parseJsonSourceFileConfigFileContent(source, ts.sys, ROOT, { noCheck: !checkTypes })
  const program = ts.createProgram(config.fileNames, config.options)
  const problems = [
    ...config.errors,
    ...(checkTypes ? ts.getPreEmitDiagnostics(program) : program.getSyntacticDiagnostics()),
  ]
  if (problems.length > 0) {
    fail(`The build failed.\n${ts.formatDiagnostics(problems, ts.createCompilerHost(config.options))}`)
  }

  /** @type {Map<string, string>} */
  const outputs = new Map()
  program.emit(undefined, (path, text) => outputs.set(resolve(path), text))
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

function hashSources() {
  const sources = filesUnder(join(ROOT, 'src')).filter(path => !path.endsWith('.test.ts'))
  const hash = createHash('sha256')
  for (const path of [join(ROOT, 'tsconfig.json'), ...sources.sort()]) {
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
