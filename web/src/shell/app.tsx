import type { ReactNode } from 'react'
import { Route, Router } from 'wouter'
import { BASE_PATH } from '../lib/place.ts'
import { SessionProvider } from '../session/provider.tsx'
import { Boundary, Toasts } from '../ui/index.ts'
import { ConsoleGate } from './console-gate.tsx'

export function App(): ReactNode {
  return (
    <Router base={BASE_PATH}>
      <Boundary>
        <SessionProvider>
          <Route path="/admin/*?">
            <ConsoleGate />
          </Route>
        </SessionProvider>
      </Boundary>
      <Toasts />
    </Router>
  )
}
