import type { DidServiceType } from '../../../../src/nostr/did/services.ts'

export const SERVICE_LABELS: Record<DidServiceType, string> = {
  Profile: 'Profile page',
  DecentralizedStorage: 'Storage',
  Messaging: 'Inbox',
  VerifiableCredentialService: 'Credential service',
  BitcoinTaprootAddress: 'Bitcoin address',
}
