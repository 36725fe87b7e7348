import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { channelsOf } from '../../data/layout.ts'
import { Select, type Labelled } from '../../ui/index.ts'

interface ChannelSelectProps extends Labelled {
  /** Names the choice of no channel. */
  none: string
  value: string
  disabled?: boolean
  onChange: (id: string) => void
}

export function ChannelSelect({ none, ...select }: ChannelSelectProps): ReactNode {
  const channels = channelsOf(useApiQuery('channels.list', {}).data)
  const options = [{ value: '', label: none }, ...channels.map(({ id, name }) => ({ value: id, label: `#${name}` }))]
  return <Select {...select} options={options} />
}
