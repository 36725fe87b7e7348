import { useQuery } from '@tanstack/react-query'
import { npubEncode } from 'nostr-tools/nip19'
import { Fragment, type ReactNode } from 'react'
import { messageOf } from '../../lib/format.ts'
import { Badge, Card, Loading, Notice } from '../../ui/index.ts'
import { titleOf } from '../parts/words.ts'
import { faultOfKey, fetchInfo, type RelayInfo } from './info.ts'

const TEXT_FIELDS = ['name', 'description', 'contact', 'software', 'version']
const KEY_FIELDS = { self: "Relay's key", pubkey: 'Contact key' }

const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value))

export function InfoCard({ url, attempt }: { url: string; attempt: number }): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['relay-info', url, attempt],
    queryFn: () => fetchInfo(url),
    retry: false,
    gcTime: 0,
  })
  return (
    <Card title="About this relay" description={<span className="anywhere">NIP-11, from {url}</span>}>
      {data ? <Facts info={data} /> : error ? <Notice tone="warning">{messageOf(error)}</Notice> : <Loading />}
    </Card>
  )
}

function Facts({ info }: { info: RelayInfo }): ReactNode {
  const nips: unknown[] = Array.isArray(info.supported_nips) ? info.supported_nips : []
  const limits = typeof info.limitation === 'object' ? Object.entries(info.limitation ?? {}) : []
  const facts: [string, ReactNode][] = [
    ...TEXT_FIELDS.filter(name => info[name]).map((name): [string, ReactNode] => [titleOf(name), textOf(info[name])]),
    ...Object.entries(KEY_FIELDS).map(([name, label]): [string, ReactNode] => [
      label,
      <Key key={name} value={info[name]} />,
    ]),
    ['NIPs', nips.length > 0 ? nips.map(textOf).join(', ') : 'None listed'],
  ]
  return (
    <>
      <FactList facts={facts} />
      {limits.length > 0 && (
        <details className="small">
          <summary>Limits</summary>
          <FactList facts={limits.map(([name, value]) => [titleOf(name).slice(0, 30), textOf(value)])} />
        </details>
      )}
    </>
  )
}

function FactList({ facts }: { facts: [string, ReactNode][] }): ReactNode {
  return (
    <dl className="facts">
      {facts.map(([term, value], index) => (
        <Fragment key={index}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  )
}

function Key({ value }: { value: unknown }): ReactNode {
  if (value === undefined || value === null || value === '') return 'None given'
  const fault = faultOfKey(value)
  return (
    <>
      <code>{fault ? textOf(value) : npubEncode(textOf(value))}</code>{' '}
      <Badge tone={fault ? 'danger' : 'success'}>{fault ?? 'Valid key'}</Badge>
    </>
  )
}
