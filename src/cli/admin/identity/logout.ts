import { createClient } from '../../../nostr/api/client.ts'
import { restoreSigner } from '../../../nostr/nip46/index.ts'
import { CommandError, describeError } from '../../failure.ts'
import type { CommonFlags } from '../flags.ts'
import { fetchWithin } from '../http.ts'
import { printValue } from '../output.ts'
import { forgetSession, readSession } from './session.ts'

export async function logout(flags: CommonFlags): Promise<void> {
  const session = readSession()
  const fetch = fetchWithin(flags)
  forgetSession()
  if (session) {
    const { url, token, bunker } = session
    if (bunker) await restoreSigner(bunker).logout()
    await createClient({ url, token, fetch })
      .signOut()
      .catch((error: unknown) => {
        throw new CommandError(`the session is forgotten here, but was not revoked: ${describeError(error)}`)
      })
  }
  printValue({ ok: true }, flags)
}
