import { Pin } from 'lucide-react'
import type { ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useSession } from '../../session/session.ts'
import { Badge, Button, Select, Switch, TextArea, TextField } from '../../ui/index.ts'
import { ChannelSelect } from '../parts/channel-select.tsx'
import { titleOf } from '../parts/words.ts'

export type Setting = OutputOf<'config.describe'>[number]

interface SettingProps {
  setting: Setting
  value: string
  onChange: (text: string) => void
}

const LONG_TEXT = 2000
const WELL_KNOWN_RELAYS = ['wss://relay.damus.io', 'wss://nos.lol', 'wss://relay.primal.net']

export function textOf(value: unknown): string {
  return Array.isArray(value) ? value.join('\n') : String(value)
}

function withWellKnownRelays(text: string): string {
  return textOf([...new Set([...text.split(/[\s,]+/).filter(Boolean), ...WELL_KNOWN_RELAYS])])
}

export function SettingRow(props: SettingProps): ReactNode {
  const { name, summary, reach, pinnedBy, initial } = props.setting
  const { can } = useSession()
  const isLocked = pinnedBy !== null || (reach === 'process' && !can('instance'))
  return (
    <div className="setting">
      <div className="anywhere">
        <div className="row wrap">
          <strong>{titleOf(name)}</strong>
          {reach === 'process' && <Badge>All communities</Badge>}
          {!isLocked && props.value !== textOf(initial) && (
            <Button
              size="sm"
              variant="ghost"
              aria-label={`Reset ${titleOf(name)}`}
              onClick={() => props.onChange(textOf(initial))}
            >
              Reset
            </Button>
          )}
        </div>
        <p className="muted small">
          {summary.split('`').map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}
        </p>
        <code className="muted setting-name">{name}</code>
        {pinnedBy && (
          <p className="row small">
            <Pin /> Pinned by {pinnedBy}. Change it there.
          </p>
        )}
      </div>
      <div className="stack tight">
        <Control {...props} disabled={isLocked} />
        {name === 'peer_relays' && !isLocked && (
          <Button size="sm" onClick={() => props.onChange(withWellKnownRelays(props.value))}>
            Add well-known relays
          </Button>
        )}
      </div>
    </div>
  )
}

function Control({ setting: { name, schema, initial }, ...rest }: SettingProps & { disabled: boolean }): ReactNode {
  const field = { ...rest, label: titleOf(name), hideLabel: true }
  const { enum: choices, maxLength = 0 } = schema as { enum?: string[]; maxLength?: number }
  if (typeof initial === 'boolean') {
    return (
      <Switch
        label={<span className="visually-hidden">{field.label}</span>}
        disabled={rest.disabled}
        checked={rest.value === 'true'}
        onChange={isOn => rest.onChange(String(isOn))}
      />
    )
  }
  if (choices) return <Select {...field} options={choices.map(value => ({ value, label: value }))} />
  if (name.endsWith('_channel_id')) return <ChannelSelect {...field} none="None" />
  if (Array.isArray(initial)) return <TextArea {...field} rows={2} placeholder="One on each line" spellCheck={false} />
  if (maxLength > LONG_TEXT) return <TextArea {...field} />
  return <TextField {...field} inputMode={typeof initial === 'number' ? 'decimal' : undefined} />
}
