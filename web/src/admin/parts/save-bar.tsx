import type { ReactNode } from 'react'
import { plural } from '../../lib/format.ts'
import { Button, ErrorNotice } from '../../ui/index.ts'

interface SaveBarProps {
  changes: object
  saving: { isPending: boolean; error: unknown; reset: () => void }
  onDiscard: () => void
}

/** The end of a `Form`. It stays in view while there is something to save. */
export function SaveBar({ changes, saving, onDiscard }: SaveBarProps): ReactNode {
  const count = Object.keys(changes).length
  if (count === 0) return null
  function discard(): void {
    saving.reset()
    onDiscard()
  }
  return (
    <div className="card save-bar stack tight">
      <ErrorNotice error={saving.error} />
      <div className="row">
        <span className="grow small" role="status">
          {plural(count, 'unsaved change')}
        </span>
        <Button variant="ghost" onClick={discard}>
          Discard
        </Button>
        <Button type="submit" variant="primary" busy={saving.isPending}>
          Save
        </Button>
      </div>
    </div>
  )
}
