import { useQuery } from '@tanstack/react-query'
import { RotateCw } from 'lucide-react'
import { useEffect, useMemo, useState, type ReactNode } from 'react'
import { readInvoice } from '../../../../src/nostr/invoice.ts'
import { useApiMutation, useRefresh } from '../../data/api.ts'
import { formatTime, messageOf, plural } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Button, Dialog, ErrorNotice, Form, Loaded, Notice, Tabs, TextArea, toast } from '../../ui/index.ts'
import { InvoiceCode } from '../wallet/invoice-code.tsx'
import { PayButton } from '../wallet/pay-button.tsx'
import { priceOf, type Offers, type Payment, type Plan } from './words.ts'

const POLL_MS = 700
const METHODS = [
  { value: 'lightning', label: 'Lightning' },
  { value: 'cashu', label: 'Cashu token' },
] as const

interface Props {
  plan: Plan
  onClose: () => void
}

export function Checkout({ ways: { lightning, cashu }, ...props }: Props & { ways: Offers }): ReactNode {
  const [method, setMethod] = useState<Payment['method']>(lightning ? 'lightning' : 'cashu')
  const form = cashu && method === 'cashu' ? <ByToken {...props} {...cashu} /> : <ByInvoice {...props} />
  return (
    <Dialog title={props.plan.name} description={priceOf(props.plan)} onClose={props.onClose}>
      {lightning && cashu ? (
        <Tabs label="Ways to pay" tabs={METHODS} value={method} onChange={setMethod}>
          {form}
        </Tabs>
      ) : (
        form
      )}
    </Dialog>
  )
}

function ByInvoice({ plan, onClose }: Props): ReactNode {
  const { api } = useSession()
  // Kept apart from the API queries: a refresh of those must not ask for a second invoice.
  const asking = useQuery({
    queryKey: ['checkout', plan.id],
    queryFn: () => api.call('payments.invoice', { planId: plan.id }),
    staleTime: Infinity,
    gcTime: 0,
    retry: false,
  })
  return (
    <Loaded query={asking}>
      {first => (
        <Awaiting key={first.id} first={first} onClose={onClose}>
          {isOver => <OpenInvoice payment={first} isOver={isOver} onRenew={() => void asking.refetch()} />}
        </Awaiting>
      )}
    </Loaded>
  )
}

function OpenInvoice({
  payment,
  isOver,
  onRenew,
}: {
  payment: Payment
  isOver: boolean
  onRenew: () => void
}): ReactNode {
  const invoice = useMemo(() => readInvoice(payment.invoice ?? ''), [payment.invoice])
  const checking = useApiMutation('payments.check', { quiet: true })
  if (isOver) {
    return (
      <>
        <Notice tone="warning">This invoice has expired. If you have paid it, your access will still follow.</Notice>
        <Button icon={RotateCw} onClick={onRenew}>
          Get a new invoice
        </Button>
      </>
    )
  }
  return (
    <>
      <InvoiceCode invoice={invoice.text} />
      <PayButton invoice={invoice} />
      <div className="row">
        <p className="muted small grow" role="status">
          {checking.data?.state === 'open' ? 'Nothing has arrived yet.' : 'Waiting for your payment.'} The invoice holds
          until {formatTime(payment.expiresAt)}.
        </p>
        <Button size="sm" variant="ghost" busy={checking.isPending} onClick={() => checking.mutate({ id: payment.id })}>
          Check now
        </Button>
      </div>
      <ErrorNotice error={checking.error} />
    </>
  )
}

function ByToken({ plan, mint, minSats, onClose }: Props & NonNullable<Offers['cashu']>): ReactNode {
  const [token, setToken] = useState('')
  const paying = useApiMutation('payments.token', { quiet: true })
  if (paying.data) {
    return (
      <Awaiting first={paying.data} onClose={onClose}>
        {() => (
          <Notice tone="warning">
            The mint has not answered yet. Keep your token: your access follows if it was taken.
          </Notice>
        )}
      </Awaiting>
    )
  }
  return (
    <Form onSubmit={() => paying.mutate({ planId: plan.id, token })}>
      <TextArea
        label="Token"
        hint={`Worth ${plural(Math.max(plan.priceSats, minSats), 'sat')}, from ${mint}. No change is given.`}
        placeholder="cashuB…"
        spellCheck={false}
        required
        value={token}
        onChange={setToken}
      />
      <ErrorNotice error={paying.error} />
      <Button type="submit" variant="primary" busy={paying.isPending}>
        Pay with this token
      </Button>
    </Form>
  )
}

interface AwaitingProps {
  first: Payment
  onClose: () => void
  children: (isOver: boolean) => ReactNode
}

/** Follows a payment on the server until it is decided. */
function Awaiting({ first, onClose, children }: AwaitingProps): ReactNode {
  const { api } = useSession()
  const refresh = useRefresh()
  const { data, dataUpdatedAt } = useQuery({
    queryKey: ['payment', first.id],
    queryFn: () => api.call('payments.get', { id: first.id }),
    initialData: first,
    refetchInterval: ({ state }) => state.data?.state === 'open' && POLL_MS,
  })
  const { state, planName, note, method, expiresAt } = data
  useEffect(() => {
    if (state !== 'paid') return
    toast(`${planName} is paid. Thank you!`)
    onClose()
    void refresh()
  }, [state, planName, onClose, refresh])

  if (state === 'paid') return null
  if (note) {
    return (
      <Notice tone="danger">
        Your payment arrived, but gave no access. {messageOf(note)} The staff see it in their list; ask them about it.
      </Notice>
    )
  }
  if (method === 'cashu' && state === 'expired') return <Notice tone="danger">The mint did not take this token.</Notice>
  return children(state === 'expired' || expiresAt * 1000 <= dataUpdatedAt)
}
