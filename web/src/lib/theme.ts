import { createSavedStore } from './storage.ts'

export type Theme = 'system' | 'light' | 'dark'

export const theme = createSavedStore<Theme>('device', 'theme', 'system')

export function followTheme(): void {
  const apply = (): void => void (document.documentElement.dataset.theme = theme.get())
  theme.subscribe(apply)
  apply()
}
