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
  const layout = useApiQuery('channels.list', {}).data
  const channels = channelsOf(layout)
  const options = [{ value: '', label: none }, ...channels.map(({ id, name }) => ({ value: id, label: `#${name}` }))]
  // A select shows its first option for a value that it lacks, which would read as no channel.
  if (!layout && select.value) options.push({ value: select.value, label: 'Loading…' })
  return <Select {...select} options={options} />
}
