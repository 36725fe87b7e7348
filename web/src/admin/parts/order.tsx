import { useIsMutating, useMutation } from '@tanstack/react-query'
import { ArrowDown, ArrowUp } from 'lucide-react'
import type { ReactNode } from 'react'
import { useRefresh } from '../../data/api.ts'
import { IconButton, toast, toastError } from '../../ui/index.ts'

interface Placed {
  id: string
  name: string
  position: number
}

const mutationKey = ['order']

/** The rows whose position must change for two of them to trade places. Tied positions are spread out first. */
function swapped(rows: readonly Placed[], from: number, to: number): Placed[] {
  const positions = rows.map(row => row.position)
  const hasTies = new Set(positions).size < rows.length
  const first = Math.max(...positions) - rows.length + 1
  return rows.flatMap((row, index) => {
    const place = index === from ? to : index === to ? from : index
    const position = hasTies ? first + place : (positions[place] ?? row.position)
    return position === row.position ? [] : [{ ...row, position }]
  })
}

interface OrderButtonsProps {
  rows: readonly Placed[]
  index: number
  place: (id: string, position: number) => Promise<unknown>
}

export function OrderButtons({ rows, index, place }: OrderButtonsProps): ReactNode {
  const name = rows[index]?.name
  const isBusy = useIsMutating({ mutationKey }) > 0
  const move = useMutation({
    mutationKey,
    async mutationFn(to: number) {
      for (const { id, position } of swapped(rows, index, to)) await place(id, position)
    },
    onSuccess: (_, to) => toast(`${name} is now ${to + 1} of ${rows.length}`),
    onError: toastError,
    onSettled: useRefresh(),
  })
  const steps = [
    { to: index - 1, label: `Move ${name} up`, icon: ArrowUp },
    { to: index + 1, label: `Move ${name} down`, icon: ArrowDown },
  ]
  // A disabled button would lose the keyboard's focus.
  return steps.map(({ to, label, icon }) => (
    <IconButton
      key={label}
      size="sm"
      {...{ label, icon }}
      aria-disabled={!rows[to] || isBusy}
      onClick={() => rows[to] && !isBusy && move.mutate(to)}
    />
  ))
}
