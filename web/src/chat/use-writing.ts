import { useEffect, useState, type Dispatch, type SetStateAction } from 'react'
import { readSaved, save } from '../lib/storage.ts'
import { BLANK, type Writing } from './compose.ts'

/** A composer's content, kept for the tab's life under the name of its place. */
export function useWriting(place: string): [Writing, Dispatch<SetStateAction<Writing>>] {
  const [writing, setWriting] = useState(() => readSaved<Writing>('tab', `draft ${place}`) ?? BLANK)
  useEffect(() => void save('tab', `draft ${place}`, writing === BLANK ? undefined : writing), [place, writing])
  return [writing, setWriting]
}
