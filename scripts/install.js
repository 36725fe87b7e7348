import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { fail, readJson, ROOT, say } from './project.js'

/** @typedef {{ version?: string, dependencies?: object, devDependencies?: object }} Manifest */

/** Installs the dependencies, unless those that the lock file names are in place. */
export function ensureInstalled() {
  // npm writes this file last, so an interrupted install lacks it.
  const isFirstInstall = !existsSync(join(ROOT, 'node_modules/.package-lock.json'))
  const outdated = outdatedPackages()
  if (!isFirstInstall && outdated.length === 0) return

  say(
    isFirstInstall
      ? 'Installing dependencies. This happens once, and takes a few minutes if native modules must be compiled.'
      : `Updating dependencies (${outdated.join(', ')}).`,
  )
  const verb = existsSync(join(ROOT, 'node_modules')) ? 'install' : 'ci'
  // Through a shell, because npm is a batch file on Windows.
  const { status } = spawnSync(`npm ${verb} --include=dev --no-audit --no-fund`, {
    cwd: ROOT,
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
  })
  if (status !== 0) fail('The install failed: see above. Compiling needs python3, make and a C++ compiler.')
}

function outdatedPackages() {
  const manifest = /** @type {Manifest} */ (readJson('package.json'))
  const lock = /** @type {{ packages: Record<string, Manifest> } | undefined} */ (readJson('package-lock.json'))
  return Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).filter(name => {
    const installed = /** @type {Manifest | undefined} */ (readJson(`node_modules/${name}/package.json`))
    const locked = lock?.packages[`node_modules/${name}`]
    return !installed || (locked !== undefined && locked.version !== installed.version)
  })
}
