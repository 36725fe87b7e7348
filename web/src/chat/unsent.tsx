import { RotateCw } from 'lucide-react'
import type { ReactNode } from 'react'
import { ColouredName } from '../people/marks.tsx'
import { PersonAvatar } from '../people/person.tsx'
import { Button } from '../ui/index.ts'
import { Excerpt } from './content.tsx'
import { discard, type Outgoing } from './outbox.ts'

export function Unsent({ item, pubkey, onRetry }: { item: Outgoing; pubkey: string; onRetry: () => void }): ReactNode {
  return (
    <div className={item.failure ? 'message failed' : 'message sending'}>
      <div className="gutter">
        <PersonAvatar pubkey={pubkey} size={38} />
      </div>
      <div className="grow">
        <div className="byline">
          <ColouredName pubkey={pubkey} />
          {!item.failure && <span className="stamp">Sending…</span>}
        </div>
        <div className="content prose">
          <Excerpt event={item.message} length={Infinity} />
        </div>
        {item.failure && (
          <div className="row wrap">
            <span className="field-error" role="alert">
              Not sent. {item.failure}
            </span>
            <Button size="sm" icon={RotateCw} onClick={onRetry}>
              Retry
            </Button>
            <Button size="sm" variant="ghost" onClick={() => discard(item.key)}>
              Discard
            </Button>
          </div>
        )}
      </div>
    </div>
  )
}
