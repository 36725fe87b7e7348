import { Copy } from 'lucide-react'
import type { ReactNode } from 'react'
import { IconButton } from './button.tsx'
import { toast } from './toast.tsx'

export async function copyText(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text)
    toast('Copied')
  } catch {
    toast('The browser does not allow copying here. Select the text and copy it yourself.', 'danger')
  }
}

/** `label` names the text, as in "invite link". */
export function CopyField({ text, label, oneLine }: { text: string; label: string; oneLine?: boolean }): ReactNode {
  return (
    <div className="copy-field row">
      <code className={oneLine ? 'grow truncate' : 'grow'}>{text}</code>
      <IconButton size="sm" label={`Copy ${label}`} icon={Copy} onClick={() => void copyText(text)} />
    </div>
  )
}
