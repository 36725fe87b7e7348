import { useQueryClient } from '@tanstack/react-query'
import { useEffect, useState } from 'react'
import { checkPayable, type Invoice } from '../../../../src/nostr/invoice.ts'
import { NWCError } from '../../../../src/nostr/nwc/index.ts'
import { WALLET_KEY, type Wallet } from './connection.ts'
import { notePaid, outcomeOf } from './outcomes.ts'

interface Progress {
  state: 'ready' | 'processing' | 'paid' | 'pending' | 'failed'
  error?: unknown
}

const RECHECK_MS = 3000

/** Pays an invoice once. While the outcome is unknown, also after a reload, it only asks the wallet. */
export function usePayment(
  invoice: Invoice,
  wallet: Wallet | null | undefined,
): Progress & { pay: (millisats?: number) => Promise<void> } {
  const queries = useQueryClient()
  const [progress, setProgress] = useState<Progress>(() => ({ state: outcomeOf(invoice) }))

  useEffect(() => {
    if (progress.state !== 'pending' || !wallet) return
    const timer = setTimeout(() => {
      void wallet.nwc.checkPayment(invoice.text).then(({ state }) => {
        if (state === 'paid') notePaid(invoice)
        const error = progress.error ?? new Error('the wallet did not make this payment')
        setProgress({ state, error: state === 'failed' ? error : progress.error })
      })
    }, RECHECK_MS)
    return () => clearTimeout(timer)
  }, [progress, invoice, wallet])

  async function pay(millisats?: number): Promise<void> {
    // Another tab, or another button for the same invoice, may have been first.
    const known = outcomeOf(invoice)
    if (known !== 'ready' || !wallet) return setProgress({ state: known })
    setProgress({ state: 'processing' })
    try {
      checkPayable(invoice, wallet.network)
      await wallet.nwc.payInvoice(invoice.text, millisats)
      notePaid(invoice)
      setProgress({ state: 'paid' })
      void queries.invalidateQueries({ queryKey: [...WALLET_KEY, 'funds'] })
    } catch (error) {
      setProgress({ state: error instanceof NWCError && error.isPending ? 'pending' : 'failed', error })
    }
  }
  return { ...progress, pay }
}
