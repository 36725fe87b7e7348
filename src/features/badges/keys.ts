import { npubEncode } from 'nostr-tools/nip19'
import { hexToBytes } from 'nostr-tools/utils'
import { z } from 'zod'
import { defineQuery } from '../../community/actions/define.ts'
import { parsePubkey } from '../../nostr/keys.ts'
import { Refusal } from '../../nostr/refusal.ts'

/** Nobody holds such a key, so it is a typing mistake. */
export async function requireOnCurve(field: string, pubkeys: readonly string[]): Promise<void> {
  const { isXOnlyPoint } = await import('tiny-secp256k1')
  const stray = pubkeys.find(pubkey => !isXOnlyPoint(hexToBytes(pubkey)))
  if (stray) throw new Refusal('invalid', `${field}: ${stray} is not a point on the curve; check for a typing mistake`)
}

export const validateKey = defineQuery({
  name: 'auth.validate',
  summary: 'Check a public key, and give it as npub and hex',
  route: 'POST /api/v1/auth/validate',
  needs: 'none',
  // Loose, so that a field named nsec gets directions too.
  input: z.looseObject({ npub: z.string().optional().describe('A public key, as npub or hex') }),
  output: z.object({ valid: z.literal(true), npub: z.string(), hex: z.string() }),
  async run(_context, { npub = '', nsec }) {
    if (nsec !== undefined || /nsec1/i.test(npub)) {
      throw new Refusal('invalid', 'never send a secret key: send its npub, which the app and the CLI derive locally')
    }
    const hex = parsePubkey(npub)
    if (!hex) throw new Refusal('invalid', 'npub: must be a public key, as 64 hex digits or npub')
    await requireOnCurve('npub', [hex])
    return { valid: true as const, npub: npubEncode(hex), hex }
  },
})
