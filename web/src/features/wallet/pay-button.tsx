import { Wallet, Zap } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { Invoice } from '../../../../src/nostr/invoice.ts'
import { unixNow } from '../../../../src/nostr/time.ts'
import { messageOf, plural } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Button, FormDialog, Notice } from '../../ui/index.ts'
import { ConnectDialog } from './connect-dialog.tsx'
import { useWallet } from './connection.ts'
import { SatsField } from './fields.tsx'
import { usePayment } from './use-payment.ts'

export const formatMillisats = (millisats: number): string => plural(millisats / 1000, 'sat')

/** Give it the payment hash as its `key`, and the same `invoice` object on each render. */
export function PayButton({ invoice }: { invoice: Invoice }): ReactNode {
  const { me } = useSession()
  const { data: wallet, isPending: isLoading } = useWallet()
  const { state, error, pay } = usePayment(invoice, wallet)
  const [dialog, setDialog] = useState<'connect' | 'confirm'>()
  const close = (): void => setDialog(undefined)
  const [isExpired] = useState(() => invoice.expiresAt <= unixNow())

  if (state === 'paid') return <Notice tone="success">Paid</Notice>
  if (state === 'pending') {
    return (
      <Notice tone="warning">
        <strong>Pending.</strong> Your wallet has not said yet whether it paid. Nothing is sent again.
      </Notice>
    )
  }
  if (isExpired) return <Notice tone="warning">This invoice has expired.</Notice>
  if (!me) return null
  const label = invoice.millisats ? `Pay ${formatMillisats(invoice.millisats)}` : 'Pay'
  return (
    <>
      {state === 'failed' && (
        <Notice tone="danger">
          <strong>Failed.</strong> {messageOf(error)}
        </Notice>
      )}
      {wallet ? (
        <Button variant="primary" icon={Zap} busy={state === 'processing'} onClick={() => setDialog('confirm')}>
          {state === 'processing' ? 'Processing…' : label}
        </Button>
      ) : (
        <Button icon={Wallet} busy={isLoading} onClick={() => setDialog('connect')}>
          Connect a wallet to pay
        </Button>
      )}
      {dialog === 'connect' && <ConnectDialog onClose={close} />}
      {dialog === 'confirm' && <Confirm invoice={invoice} onPay={amount => void pay(amount)} onClose={close} />}
    </>
  )
}

interface ConfirmProps {
  invoice: Invoice
  onPay: (millisats?: number) => void
  onClose: () => void
}

function Confirm({ invoice: { millisats, description }, onPay, onClose }: ConfirmProps): ReactNode {
  const [sats, setSats] = useState('')
  return (
    <FormDialog
      title={millisats ? `Pay ${formatMillisats(millisats)}?` : 'How much do you want to pay?'}
      description="A Lightning payment cannot be taken back. Your wallet may add a routing fee."
      submitLabel="Pay now"
      onSubmit={async () => onPay(millisats ? undefined : Number(sats) * 1000)}
      onClose={onClose}
    >
      {description && <p className="prose">{description}</p>}
      {!millisats && <SatsField value={sats} onChange={setSats} />}
    </FormDialog>
  )
}
