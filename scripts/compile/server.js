// Bundles the command, since loading 900 modules one by one took most of a start's time and a third of its memory.
import { chmodSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { build } from 'vite'
import { BINARY, readJson, ROOT } from '../project.js'
import { replaceFolder } from './output.js'

/** The command, and each module that `startWorker` is given. All land in one folder, under their own names. */
const ENTRIES = [
  'src/cli/main.ts',
  'src/features/identities/pow/search-worker.ts',
  'src/relay/verifier-worker.ts',
  'src/storage/sqlite/reader-thread.ts',
  'src/storage/sqlite/writer-thread.ts',
]

/** The JavaScript packages that every start needs. The others are loaded from node_modules. */
const BUNDLED = [
  '@hono/node-server',
  '@noble/hashes',
  '@scure/base',
  'commander',
  'hono',
  'ipaddr.js',
  'kysely',
  'nostr-tools',
  'pino',
  'ws',
  'zod',
]

const { dependencies } = /** @type {{ dependencies: object }} */ (readJson('package.json'))

const { output } = /** @type {import('vite').Rolldown.RolldownOutput} */ (
  await build({
    configFile: false,
    root: ROOT,
    logLevel: 'warn',
    ssr: { noExternal: true, external: Object.keys(dependencies).filter(name => !BUNDLED.includes(name)) },
    build: {
      ssr: true,
      target: 'node20',
      outDir: dirname(BINARY),
      write: false,
      sourcemap: true,
      license: { fileName: 'licenses.md' },
      rolldownOptions: {
        input: ENTRIES.map(path => join(ROOT, path)),
        output: {
          chunkFileNames: '[name].js',
          minifyInternalExports: false,
          sourcemapExcludeSources: true,
          // V8 keeps the source in memory, at two bytes a character if any one is beyond Latin-1.
          charset: 'ascii',
          comments: false,
        },
      },
    },
  })
)

const folder = dirname(BINARY)
const textOf = /** @param {(typeof output)[number]} file */ file =>
  file.type === 'chunk' ? file.code : String(file.source)
replaceFolder(folder, new Map(output.map(file => [join(folder, file.fileName), textOf(file)])))
chmodSync(BINARY, 0o755)
