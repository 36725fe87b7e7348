import type { ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { Button, CopyField, Dialog, Loaded } from '../../ui/index.ts'

export function FeedDialog({ onClose }: { onClose: () => void }): ReactNode {
  const feed = useApiQuery('calendar.feed', {})
  const create = useApiMutation('calendar.create-feed')
  const revoke = useApiMutation('calendar.revoke-feed', { success: 'Link revoked' })
  return (
    <Dialog
      title="Subscribe in a calendar app"
      description="Whoever has your link sees the calendar as you do, so keep it to yourself."
      onClose={onClose}
    >
      <Loaded query={feed}>
        {({ url }) => (
          <>
            {url && <CopyField text={url} label="feed link" />}
            <div className="row end">
              {url && (
                <Button variant="ghost" busy={revoke.isPending} onClick={() => revoke.mutate({})}>
                  Revoke
                </Button>
              )}
              <Button variant={url ? 'secondary' : 'primary'} busy={create.isPending} onClick={() => create.mutate({})}>
                {url ? 'Replace the link' : 'Make a link'}
              </Button>
            </div>
          </>
        )}
      </Loaded>
    </Dialog>
  )
}
