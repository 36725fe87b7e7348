import { useState, type ReactNode } from 'react'
import { readInvoice } from '../../../../src/nostr/invoice.ts'
import { useApiMutation } from '../../data/api.ts'
import { FormDialog, TextArea, TextField, toast } from '../../ui/index.ts'
import { SatsField } from '../wallet/fields.tsx'
import { formatSats } from './sats.ts'

interface Props {
  npub: string
  /** Shows the transaction, with its invoice or token. */
  onBegun: (transactionId: string) => void
  onClose: () => void
}

export function MintDialog({ npub, onBegun, onClose }: Props): ReactNode {
  const mint = useApiMutation('wallet.mint', { quiet: true })
  const [amount, setAmount] = useState('')
  return (
    <FormDialog
      title="Add sats"
      description="You get a Lightning invoice. The sats arrive once it is paid."
      submitLabel="Get invoice"
      onSubmit={async () => onBegun((await mint.mutateAsync({ npub, amount: Number(amount) })).transactionId)}
      onClose={onClose}
    >
      <SatsField value={amount} onChange={setAmount} />
    </FormDialog>
  )
}

export function SendDialog({ npub, onBegun, onClose }: Props): ReactNode {
  const send = useApiMutation('wallet.send', { quiet: true })
  const [amount, setAmount] = useState('')
  const [recipient, setRecipient] = useState('')
  // Pressing again after a lost reply gives the same token.
  const [attempt] = useState(() => crypto.getRandomValues(new Uint32Array(4)).join('-'))
  async function submit(): Promise<void> {
    const recipientPubkey = recipient.trim() || undefined
    const idempotencyKey = `${attempt} ${amount} ${recipientPubkey ?? ''}`
    onBegun((await send.mutateAsync({ npub, amount: Number(amount), recipientPubkey, idempotencyKey })).transactionId)
  }
  return (
    <FormDialog title="Send a token" submitLabel="Make token" onSubmit={submit} onClose={onClose}>
      <SatsField value={amount} onChange={setAmount} />
      <TextField
        label="Recipient's public key"
        hint="Optional. Without it, anyone who sees the token can take it."
        placeholder="npub1…"
        value={recipient}
        onChange={setRecipient}
      />
    </FormDialog>
  )
}

export function ReceiveDialog({ npub, onClose }: Props): ReactNode {
  const receive = useApiMutation('wallet.receive', { quiet: true })
  const [encodedToken, setToken] = useState('')
  async function submit(): Promise<void> {
    toast(`Received ${formatSats((await receive.mutateAsync({ npub, encodedToken })).totalAmount)}`)
  }
  return (
    <FormDialog title="Receive a token" submitLabel="Receive" onSubmit={submit} onClose={onClose}>
      <TextArea
        label="Token"
        required
        placeholder="cashuB…"
        spellCheck={false}
        value={encodedToken}
        onChange={setToken}
      />
    </FormDialog>
  )
}

export function MeltDialog({ npub, onBegun, onClose }: Props): ReactNode {
  const melt = useApiMutation('wallet.melt', { quiet: true })
  const [invoice, setInvoice] = useState('')
  const sats = satsOf(invoice)
  return (
    <FormDialog
      title="Pay a Lightning invoice"
      description="The fees of the mint and the route come on top."
      submitLabel={sats ? `Pay ${formatSats(sats)}` : 'Pay'}
      onSubmit={async () => onBegun((await melt.mutateAsync({ npub, invoice })).transactionId)}
      onClose={onClose}
    >
      <TextArea label="Invoice" required placeholder="lnbc…" spellCheck={false} value={invoice} onChange={setInvoice} />
    </FormDialog>
  )
}

/** Zero for text that the server will refuse, and say why. */
function satsOf(invoice: string): number {
  try {
    return Math.ceil((readInvoice(invoice).millisats ?? 0) / 1000)
  } catch {
    return 0
  }
}
