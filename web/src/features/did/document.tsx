import { Download } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { DidFormat } from '../../../../src/nostr/did/document.ts'
import { useApiQuery } from '../../data/api.ts'
import { saveFile } from '../../lib/links.ts'
import { Button, Card, CopyField, Loaded, Select } from '../../ui/index.ts'
import { SERVICE_LABELS } from './labels.ts'

const FORMATS = [
  { value: 'current', label: 'Current format' },
  { value: 'legacy', label: 'Legacy format' },
] as const

const labels = new Map<string, string>(Object.entries(SERVICE_LABELS))

export default function DocumentCard({ pubkey }: { pubkey: string }): ReactNode {
  const [format, setFormat] = useState<DidFormat>('current')
  const query = useApiQuery('did.show', { pubkey, format }, { keepPrevious: true })
  return (
    <Card title="Portable identity" description="This key as a decentralised identifier, for use beyond Nostr">
      <Loaded query={query}>
        {document => (
          <>
            <CopyField text={document.id} label="the identifier" oneLine />
            {document.service?.map(({ id, type, serviceEndpoint }) => (
              <div key={id} className="lines">
                <h3 className="eyebrow">{labels.get(type) ?? type}</h3>
                <p className="truncate">{[serviceEndpoint].flat().join(', ')}</p>
              </div>
            ))}
            <div className="row wrap">
              <Select label="Format" hideLabel options={FORMATS} value={format} onChange={setFormat} />
              <Button icon={Download} onClick={() => saveFile(`${pubkey}.json`, JSON.stringify(document, null, 2))}>
                Save document
              </Button>
            </div>
          </>
        )}
      </Loaded>
    </Card>
  )
}
