// Imports point down the list of layers only, and the library at the bottom also runs in browsers.
import { readdirSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join, posix, sep } from 'node:path'
import ts from 'typescript'
import { fail, ROOT } from './project.js'

const LAYERS = ['cli', 'server.ts', 'doors', 'features', 'community', 'relay', 'storage', 'runtime', 'nostr']
const NODE_ONLY_PACKAGES = ['undici', 'pg', 'pino', 'better-sqlite3', 'bcrypto']

/** @param {string} path From `src`. */
function layerOf(path) {
  return LAYERS.indexOf(path.split('/')[0] ?? '')
}

/**
 * @param {string} file
 * @param {string} specifier
 */
function isAllowed(file, specifier) {
  if (specifier.startsWith('.')) return layerOf(posix.join(posix.dirname(file), specifier)) >= layerOf(file)
  return !file.startsWith('nostr/') || !(isBuiltin(specifier) || NODE_ONLY_PACKAGES.includes(specifier))
}

/** @param {string} file */
function faultsOf(file) {
  if (layerOf(file) < 0) return [`src/${file} belongs to no layer`]
  const { importedFiles } = ts.preProcessFile(readFileSync(join(ROOT, 'src', file), 'utf8'), true, true)
  return importedFiles
    .filter(({ fileName }) => !isAllowed(file, fileName))
    .map(({ fileName }) => `src/${file} may not import ${fileName}`)
}

const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .map(path => path.replaceAll(sep, '/'))
  .filter(path => path.endsWith('.ts') && !path.endsWith('.test.ts'))
const faults = files.flatMap(faultsOf)

if (faults.length > 0) fail(`Imports must follow ${LAYERS.join(' → ')}:\n${faults.join('\n')}`)
console.log(`The imports of ${files.length} files point the right way.`)
