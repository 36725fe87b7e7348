import { Worker } from 'node:worker_threads'

/** Starts the module `name` that sits beside `importMetaUrl`, whether we run built or from source. */
export function startWorker(importMetaUrl: string, name: string, workerData?: unknown): Worker {
  if (!importMetaUrl.endsWith('.ts')) return new Worker(new URL(`${name}.js`, importMetaUrl), { workerData })
  const source = JSON.stringify(new URL(`${name}.ts`, importMetaUrl).href)
  const loader = `require('tsx/cjs/api').require(require('node:url').fileURLToPath(${source}), __filename)`
  return new Worker(loader, { eval: true, workerData })
}
