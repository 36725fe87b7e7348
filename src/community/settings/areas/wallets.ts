import { community, link, relays } from '../setting.ts'

// prettier-ignore
export const WALLET_SETTINGS = {
  mint_url: community(link, '', 'The Cashu mint of new wallets. Empty is off.', 'MINT_URL'),
  wallet_relays: community(relays, [], 'Other relays that get wallet events and are asked for nutzaps.', 'RELAYS'),
}
