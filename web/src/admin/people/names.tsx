import { AtSign, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery } from '../../data/api.ts'
import { Person } from '../../people/person.tsx'
import { EmptyState, IconButton, Loaded, Page, Table, type Column } from '../../ui/index.ts'
import { Confirm } from '../parts/confirm.tsx'
import { Pager, usePaging } from '../parts/pager.tsx'
import { useDialog } from '../parts/use-dialog.ts'

export function NamesPage(): ReactNode {
  const paging = usePaging()
  const list = useApiQuery('names.list', paging.page, { keepPrevious: true })
  const [dialog, show] = useDialog()
  const confirmRemoval = (name: string): void =>
    show(onClose => (
      <Confirm
        action="names.remove"
        input={{ name }}
        title={`Free the name ${name}?`}
        description="Its address stops working, and another member can take it."
        submitLabel="Free it"
        success="Name freed"
        onClose={onClose}
      />
    ))
  const columns: Column<OutputOf<'names.list'>[number]>[] = [
    { header: 'Address', cell: ({ address }) => <span className="anywhere">{address}</span> },
    {
      header: 'Held by',
      cell: ({ pubkey }) => (
        <span className="person-cell">
          <Person pubkey={pubkey} size={24} />
        </span>
      ),
    },
    {
      header: 'Actions',
      hideHeader: true,
      align: 'end',
      cell: ({ name }) => (
        <IconButton size="sm" label={`Free ${name}`} icon={Trash2} onClick={() => confirmRemoval(name)} />
      ),
    },
  ]
  return (
    <Page title="Names" icon={AtSign} description="Members' NIP-05 addresses at this server">
      <Loaded query={list}>
        {names => (
          <>
            {names.length > 0 ? (
              <Table label="Names" columns={columns} rows={names} keyOf={({ name }) => name} />
            ) : (
              <EmptyState
                icon={AtSign}
                title="No names yet"
                text="A member can claim a name here, which other Nostr apps then show as verified."
              />
            )}
            <Pager {...paging} shown={names.length} />
          </>
        )}
      </Loaded>
      {dialog}
    </Page>
  )
}
