import { parentPort, workerData } from 'node:worker_threads'
import { loadSchnorr, type SchnorrName } from './schnorr.ts'
import { verifyBatch } from './signature-batch.ts'

const schnorr = loadSchnorr(workerData as SchnorrName)

parentPort?.on('message', (batch: ArrayBuffer) => parentPort?.postMessage(verifyBatch(schnorr, batch)))
parentPort?.postMessage('ready')
