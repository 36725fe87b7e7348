// Compiles what `import … from 'guildhall'` gives: a module and a declaration file for each source.
import { join, resolve } from 'node:path'
import ts from 'typescript'
import { fail, ROOT } from '../project.js'
import { replaceFolder } from './output.js'

const config = ts.readJsonConfigFile(join(ROOT, 'tsconfig.json'), path => ts.sys.readFile(path))
const { options } = ts.parseJsonSourceFileConfigFileContent(config, ts.sys, ROOT, { noCheck: true })
const program = ts.createProgram([join(ROOT, 'src/nostr/index.ts')], { ...options, types: [] })
const problems = program.getSyntacticDiagnostics()
if (problems.length > 0) fail(ts.formatDiagnostics(problems, ts.createCompilerHost(options)))

/** @type {Map<string, string>} */
const files = new Map()
program.emit(undefined, (path, text) => void files.set(resolve(path), text))
replaceFolder(join(ROOT, 'dist/nostr'), files)
