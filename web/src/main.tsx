import './styles/index.css'
import { createRoot } from 'react-dom/client'
import { BASE_PATH } from './lib/place.ts'
import { reloadOnRebuild } from './lib/reload-on-rebuild.ts'
import { followTheme } from './lib/theme.ts'
import { App } from './shell/app.tsx'

// Radix's scroll lock adds a <style>, and looks under this name for the nonce that lets it.
Object.assign(window, { __webpack_nonce__: document.querySelector<HTMLElement>('meta[name=style-nonce]')?.nonce })
// A visit that went round the proxy lacks the public URL's path.
if (!`${location.pathname}/`.startsWith(`${BASE_PATH}/`))
  history.replaceState(null, '', BASE_PATH + location.pathname + location.search)
if (import.meta.env.MODE === 'development') reloadOnRebuild()
followTheme()

createRoot(document.getElementById('app') ?? document.body).render(<App />)
