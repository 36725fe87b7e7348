import { useStore, type Store } from './store.ts'

function follow(query: string): Pick<Store<boolean>, 'get' | 'subscribe'> {
  const list = matchMedia(query)
  return {
    get: () => list.matches,
    subscribe(listener) {
      list.addEventListener('change', listener)
      return () => list.removeEventListener('change', listener)
    },
  }
}

const narrow = follow('(width < 760px)')
const roomy = follow('(width >= 1140px)')

/** The sidebar is a drawer. */
export const useIsNarrow = (): boolean => useStore(narrow)
/** There is room for a panel beside the page. */
export const useIsRoomy = (): boolean => useStore(roomy)
