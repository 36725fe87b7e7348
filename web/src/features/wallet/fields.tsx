import type { ReactNode } from 'react'
import { TextField } from '../../ui/index.ts'
import './wallet.css'

interface Props {
  value: string
  onChange: (value: string) => void
}

const MOST_SATS = 100_000_000

export function SatsField({ label = 'Amount in sats', ...props }: Props & { label?: string }): ReactNode {
  return <TextField label={label} type="number" inputMode="numeric" required min={1} max={MOST_SATS} {...props} />
}

/** Not a password field, which a browser would offer to save and sync. */
export function ConnectionField(props: Props & { hint: string }): ReactNode {
  return (
    <TextField
      label="Connection string"
      className="wallet-secret"
      placeholder="nostr+walletconnect://…"
      autoComplete="off"
      autoCapitalize="off"
      spellCheck={false}
      required
      {...props}
    />
  )
}
