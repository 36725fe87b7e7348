import { BookmarkPlus, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { signDefinition } from '../../../../src/nostr/badges/signing.ts'
import { useApiMutation, useApiQuery, useRefresh } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Button, Checkbox, FormDialog, ImageField, TextArea, TextField } from '../../ui/index.ts'
import { Medal } from './medal.tsx'
import { PublicChoice, report, useSigning } from './sharing.tsx'

type Template = OutputOf<'badges.templates'>[number]

interface Props {
  /** The badge to change. */
  badge?: OutputOf<'badges.list'>[number]
  onSaved?: (address: string) => void
  onClose: () => void
}

function slugOf(name: string): string {
  return (
    name
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join('-') ?? name.trim()
  )
}

export function DesignDialog({ badge, onSaved, onClose }: Props): ReactNode {
  const { api, me, can, community } = useSession()
  const signing = useSigning()
  const refresh = useRefresh()
  const [looks, setLooks] = useState({
    name: badge?.name ?? '',
    description: badge?.description ?? '',
    image: badge?.image ?? '',
  })
  const [asCommunity, setAsCommunity] = useState(badge?.issuer_hex === community.pubkey)
  const [isPublic, setPublic] = useState(false)
  const design = { ...looks, identifier: badge?.identifier ?? slugOf(looks.name) }
  const setter = (field: keyof typeof looks) => (value: string) => setLooks(old => ({ ...old, [field]: value }))

  async function save(): Promise<void> {
    const issuer = asCommunity ? community.pubkey : me?.pubkey
    const [twin] = badge ? [] : await api.call('badges.list', { issuer, identifier: design.identifier })
    if (twin) throw new Error(`the badge "${twin.name}" exists already; edit it, or choose another name`)
    const signed_event = asCommunity ? undefined : await signDefinition(signing, design)
    const result = await api.call('badges.create', { ...design, signed_event, public: isPublic })
    await refresh()
    report('Badge saved', result)
    onSaved?.(result.a_tag)
  }

  return (
    <FormDialog
      wide
      title={badge ? 'Edit the badge' : 'Design a badge'}
      submitLabel="Save badge"
      onSubmit={save}
      onClose={onClose}
    >
      {!badge && (
        <Templates design={design} onPick={({ name, description, image }) => setLooks({ name, description, image })} />
      )}
      <div className="row loose">
        <Medal image={looks.image} size={64} />
        <TextField
          className="grow"
          label="Name"
          required
          maxLength={200}
          value={looks.name}
          onChange={setter('name')}
        />
      </div>
      <TextArea
        label="Description"
        rows={2}
        maxLength={2000}
        value={looks.description}
        onChange={setter('description')}
      />
      <ImageField
        label="Picture"
        hint="Square works best. Anyone with its address can see it."
        purpose="badge"
        value={looks.image}
        onChange={setter('image')}
      />
      {!badge && can('admin') && (
        <Checkbox
          label={`Issue it as ${community.name}`}
          hint="Then any admin can award it."
          checked={asCommunity}
          onChange={setAsCommunity}
        />
      )}
      <PublicChoice checked={isPublic} onChange={setPublic} />
    </FormDialog>
  )
}

function Templates({ design, onPick }: { design: Template; onPick: (template: Template) => void }): ReactNode {
  const builtIn = useApiQuery('badges.templates', {}, { staleTime: Infinity }).data ?? []
  const own = useApiQuery('badges.my-templates', {}).data ?? []
  const keep = useApiMutation('badges.save-template', { success: 'Template saved' })
  const drop = useApiMutation('badges.delete-template', { success: 'Template deleted' })
  const isChosen = ({ name, image }: Template): boolean => name === design.name && image === design.image
  const chosen = own.find(isChosen)
  return (
    <fieldset className="field">
      <legend>Start from a template</legend>
      <div className="medal-shelf compact">
        {[...builtIn, ...own].map((template, index) => (
          <button
            key={index}
            type="button"
            className="medal-tile"
            aria-pressed={isChosen(template)}
            onClick={() => onPick(template)}
          >
            <Medal image={template.image} size={48} />
            <span className="truncate">{template.name}</span>
          </button>
        ))}
      </div>
      <div className="row end wrap">
        {chosen && (
          <Button
            size="sm"
            variant="ghost"
            icon={Trash2}
            busy={drop.isPending}
            onClick={() => drop.mutate({ id: chosen.identifier })}
          >
            Delete template
          </Button>
        )}
        <Button
          size="sm"
          variant="ghost"
          icon={BookmarkPlus}
          disabled={!design.identifier}
          busy={keep.isPending}
          onClick={() => keep.mutate(design)}
        >
          Keep as a template
        </Button>
      </div>
    </fieldset>
  )
}
