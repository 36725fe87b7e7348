import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query'
import { useState, type ReactNode } from 'react'
import { readInvoice, type Invoice } from '../../../../src/nostr/invoice.ts'
import type { NWC } from '../../../../src/nostr/nwc/index.ts'
import { isSettled } from '../../../../src/nostr/nwc/payer.ts'
import { unixNow } from '../../../../src/nostr/time.ts'
import { Button, Card, Dialog, ErrorNotice, Form, Notice, TextField } from '../../ui/index.ts'
import { WALLET_KEY } from './connection.ts'
import { SatsField } from './fields.tsx'
import { InvoiceCode } from './invoice-code.tsx'
import { formatMillisats } from './pay-button.tsx'

const LOOKUP_MS = 3000

export function Receive({ nwc }: { nwc: NWC }): ReactNode {
  const [sats, setSats] = useState('')
  const [memo, setMemo] = useState('')
  const making = useMutation({
    async mutationFn() {
      const { invoice } = await nwc.makeInvoice({ amount: Number(sats) * 1000, description: memo.trim() || undefined })
      return readInvoice(String(invoice))
    },
  })
  return (
    <Card title="Receive" description="Paste the invoice in a channel, and its readers get a pay button.">
      <Form onSubmit={making.mutate}>
        <div className="grid">
          <SatsField value={sats} onChange={setSats} />
          <TextField label="Memo (optional)" maxLength={200} value={memo} onChange={setMemo} />
        </div>
        <ErrorNotice error={making.error} />
        <div className="row end">
          <Button type="submit" variant="primary" busy={making.isPending}>
            Make an invoice
          </Button>
        </div>
      </Form>
      {making.data && <MadeInvoice nwc={nwc} invoice={making.data} onClose={making.reset} />}
    </Card>
  )
}

function MadeInvoice({ nwc, invoice, onClose }: { nwc: NWC; invoice: Invoice; onClose: () => void }): ReactNode {
  const queries = useQueryClient()
  const { data: isPaid } = useQuery({
    queryKey: [...WALLET_KEY, 'invoice', invoice.paymentHash],
    refetchInterval: ({ state }) => !state.data && invoice.expiresAt > unixNow() && LOOKUP_MS,
    async queryFn() {
      const hasArrived = isSettled(await nwc.lookupInvoice({ payment_hash: invoice.paymentHash }))
      if (hasArrived) void queries.invalidateQueries({ queryKey: [...WALLET_KEY, 'funds'] })
      return hasArrived
    },
  })
  return (
    <Dialog
      title={`Invoice for ${formatMillisats(invoice.millisats ?? 0)}`}
      description={invoice.description}
      onClose={onClose}
    >
      {isPaid ? <Notice tone="success">The payment has arrived.</Notice> : <InvoiceCode invoice={invoice.text} />}
    </Dialog>
  )
}
