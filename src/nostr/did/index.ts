export { didDocumentOf, type DidDocument, type DidFormat } from './document.ts'
export { DidError, fromMultikey, pubkeyOfDid, taprootAddressOf, toMultikey, type DidErrorCode } from './keys.ts'
export { getResolver, resolveDid, type DidResolution, type ResolveOptions } from './resolver.ts'
export { didServicesTemplate, type DidServices, type DidServiceType } from './services.ts'
