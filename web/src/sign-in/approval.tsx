import { ExternalLink } from 'lucide-react'
import type { ReactNode } from 'react'
import { useStore } from '../lib/store.ts'
import { approvalUrl } from '../session/signers.ts'
import { Dialog } from '../ui/index.ts'

/** A link, since browsers block a window that no click has opened. */
export function SignerApproval(): ReactNode {
  const url = useStore(approvalUrl)
  return (
    url && (
      <Dialog
        title="Your signer asks for approval"
        description={`Approve the request at ${new URL(url).host}, then come back to this tab.`}
        onClose={() => approvalUrl.set(undefined)}
      >
        <a className="button primary" href={url} target="_blank" rel="noreferrer">
          <ExternalLink />
          Open the signer
        </a>
      </Dialog>
    )
  )
}
