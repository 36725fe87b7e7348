import { Plus, Smile, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import type { Asset } from '../../data/assets.ts'
import { webUrl } from '../../lib/links.ts'
import {
  Button,
  EmptyState,
  FormDialog,
  IconButton,
  ImageField,
  Loaded,
  Page,
  Tabs,
  TextField,
} from '../../ui/index.ts'
import { Confirm } from '../parts/confirm.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { useDraft } from '../parts/use-draft.ts'
import { optionsOf } from '../parts/words.ts'

const WORDS = {
  emojis: { one: 'emoji', hint: 'Members type it between colons, as in :name:.' },
  gifs: { one: 'GIF', hint: 'Members find it by its name.' },
}

type Shelf = keyof typeof WORDS

export function AssetsPage(): ReactNode {
  const [shelf, setShelf] = useState<Shelf>('emojis')
  const list = useApiQuery(`${shelf}.list`, {})
  const [dialog, show] = useDialog()
  const addButton = (
    <Button
      variant="primary"
      icon={Plus}
      onClick={() => show(onClose => <AddDialog shelf={shelf} onClose={onClose} />)}
    >
      Add {WORDS[shelf].one}
    </Button>
  )
  return (
    <Page title="Emojis and GIFs" icon={Smile} actions={addButton}>
      <Tabs
        label="Kind of picture"
        tabs={optionsOf({ emojis: 'Emojis', gifs: 'GIFs' })}
        value={shelf}
        onChange={setShelf}
      >
        <Loaded query={list}>
          {data => <Gallery shelf={shelf} assets={'emojis' in data ? data.emojis : data.gifs} />}
        </Loaded>
      </Tabs>
      {dialog}
    </Page>
  )
}

function Gallery({ shelf, assets }: { shelf: Shelf; assets: Asset[] }): ReactNode {
  const [dialog, show] = useDialog()
  const confirmRemoval = ({ id, name }: Asset): void =>
    show(onClose => (
      <Confirm
        action={`${shelf}.remove`}
        input={{ id }}
        title={`Remove ${name}?`}
        description="Members can no longer pick it. Messages that have it keep it."
        reasonHint={false}
        submitLabel="Remove"
        success="Removed"
        onClose={onClose}
      />
    ))
  if (assets.length === 0)
    return (
      <EmptyState
        icon={Smile}
        title={`No ${WORDS[shelf].one}s yet`}
        text={`Add a picture of your own. ${WORDS[shelf].hint}`}
      />
    )
  return (
    <ul className="assets">
      {assets.map(asset => (
        <li key={asset.id} className="card">
          <img src={webUrl(asset.url)} alt="" loading="lazy" />
          <div className="row">
            <span className="grow truncate small">{shelf === 'emojis' ? `:${asset.name}:` : asset.name}</span>
            <IconButton size="sm" label={`Remove ${asset.name}`} icon={Trash2} onClick={() => confirmRemoval(asset)} />
          </div>
        </li>
      ))}
      {dialog}
    </ul>
  )
}

function AddDialog({ shelf, onClose }: { shelf: Shelf; onClose: () => void }): ReactNode {
  const add = useApiMutation(`${shelf}.add`, { quiet: true, success: 'Added' })
  const { values, bind } = useDraft({ name: '', url: '' })
  return (
    <FormDialog
      title={`New ${WORDS[shelf].one}`}
      submitLabel="Add"
      onSubmit={() => add.mutateAsync(values)}
      onClose={onClose}
    >
      <TextField label="Name" hint={WORDS[shelf].hint} required {...bind('name')} />
      <ImageField label="Picture" purpose={shelf === 'emojis' ? 'emoji' : 'message'} required {...bind('url')} />
    </FormDialog>
  )
}
