export const DID_MEDIA_TYPE = 'application/did+json'
