import { parentPort } from 'node:worker_threads'
import { searchSlice, type Slice } from './search.ts'

parentPort?.on('message', (slice: Slice) => parentPort?.postMessage(searchSlice(slice)))
