import { Copy, ExternalLink, Zap } from 'lucide-react'
import { useMemo, type ReactNode } from 'react'
import { readInvoice, type Invoice } from '../../../../src/nostr/invoice.ts'
import { Badge, copyText, IconButton } from '../../ui/index.ts'
import { formatMillisats, PayButton } from './pay-button.tsx'
import './wallet.css'

export function invoiceIn(text: string): Invoice | undefined {
  try {
    return readInvoice(text)
  } catch {
    return undefined
  }
}

/** Text that only looks like an invoice stays text. */
export default function InvoiceCard({ text }: { text: string }): ReactNode {
  const invoice = useMemo(() => invoiceIn(text), [text])
  if (!invoice) return text
  const { millisats, description, network, paymentHash } = invoice
  return (
    <div className="invoice-card stack tight" role="group" aria-label="Lightning invoice">
      <div className="row">
        <Zap />
        <strong className="grow">{millisats ? formatMillisats(millisats) : 'Any amount'}</strong>
        {network !== 'mainnet' && <Badge tone="warning">{network}</Badge>}
        <IconButton size="sm" label="Copy invoice" icon={Copy} onClick={() => void copyText(invoice.text)} />
        <a className="button ghost sm icon" href={`lightning:${invoice.text}`} aria-label="Open in a wallet app">
          <ExternalLink />
        </a>
      </div>
      {description && <p className="muted small prose">{description}</p>}
      <PayButton key={paymentHash} invoice={invoice} />
    </div>
  )
}
