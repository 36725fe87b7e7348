import type { ReactNode } from 'react'
import { CopyField, QrCode } from '../../ui/index.ts'
import './wallet.css'

export function InvoiceCode({ invoice }: { invoice: string }): ReactNode {
  return (
    <>
      <a className="invoice-code" href={`lightning:${invoice}`} title="Open in a wallet app">
        {/* Capitals make a smaller code. */}
        <QrCode text={`lightning:${invoice}`.toUpperCase()} label="The invoice as a QR code" />
      </a>
      <CopyField text={invoice} label="invoice" oneLine />
    </>
  )
}
