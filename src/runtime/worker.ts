import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { Worker } from 'node:worker_threads'

// Workers make short-lived garbage only, and the default nursery would cost each of them some 40 MB.
const resourceLimits = { maxYoungGenerationSizeMb: 8 }

/**
 * Starts the module `name` that sits beside `importMetaUrl`, whether we run built or from source. From source it is
 * loaded as CommonJS, which spares a loader thread for each worker, so it cannot use top-level await.
 */
export function startWorker(importMetaUrl: string, name: string, workerData?: unknown): Worker {
  // Of the process's flags only the profiler's are passed on.
  const execArgv = process.execArgv.filter(flag => flag.startsWith('--cpu-prof'))
  const options = { workerData, resourceLimits, execArgv }
  if (!importMetaUrl.endsWith('.ts')) return new Worker(new URL(`${name}.js`, importMetaUrl), options)
  const loader = JSON.stringify(createRequire(import.meta.url).resolve('tsx/cjs'))
  const source = JSON.stringify(fileURLToPath(new URL(`${name}.ts`, importMetaUrl)))
  return new Worker(`require(${loader}); require(${source})`, { ...options, eval: true })
}
