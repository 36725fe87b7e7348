export { connectBunker, offerConnection, restoreSigner, type ConnectionOffer, type ConnectOptions } from './connect.ts'
export { SignerError, type SignerFailure } from './error.ts'
export type { SignerOptions } from './requests.ts'
export type { RemoteSigner, SignerSession } from './signer.ts'
