import { UsageError } from '../../failure.ts'
import type { Signings } from './signing.ts'

export const signings: Signings = {
  'did.declare': {
    fields: {
      profile: { type: 'string', description: 'URL of a profile' },
      storage: { type: 'string', description: 'URL of decentralised storage' },
      inbox: { type: 'string', description: 'URL for messages' },
      vc: { type: 'string', description: 'URL of a verifiable credential service' },
      wallet: { type: 'string', description: 'A Taproot address, or `derive` for that of your own key' },
    },
    fills: ['signedEvent'],
    async complete(input, { client, sign }) {
      const { didServicesTemplate, SERVICE_FRAGMENTS } = await import('../../../nostr/did/services.ts')
      const { taprootAddressOf } = await import('../../../nostr/did/keys.ts')
      const wallet = input.wallet === 'derive' ? taprootAddressOf((await client.call('auth.me')).pubkey) : input.wallet
      const endpoints: Record<string, unknown> = { ...input, wallet }
      const services = Object.entries(SERVICE_FRAGMENTS).map(([type, field]) => {
        const endpoint = endpoints[field] ?? ''
        if (typeof endpoint !== 'string') throw new UsageError(`${field} must be text`)
        return [type, endpoint] as const
      })
      return { signedEvent: await sign(didServicesTemplate(Object.fromEntries(services))) }
    },
  },
}
