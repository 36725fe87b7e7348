import { useEffect, useRef, useState } from 'react'
import { RelayClient } from '../../../../src/nostr/relay/client.ts'
import type { ClientSocket } from '../../../../src/nostr/relay/socket.ts'
import { unixNow } from '../../../../src/nostr/time.ts'
import { useSession } from '../../session/session.ts'

const MOST_FRAMES = 200
const MOST_CHARACTERS = 2000

export interface Frame {
  id: number
  time: number
  way: 'sent' | 'received' | 'socket'
  text: string
}

export type ProbeState =
  | { status: 'disconnected' | 'connecting' }
  | { status: 'connected'; client: RelayClient }
  | { status: 'failed'; error: unknown }

interface Probe {
  state: ProbeState
  /** Newest first. */
  frames: Frame[]
  connect: (url: string) => void
  disconnect: () => void
  clear: () => void
}

type Log = (way: Frame['way'], text: string) => void

function loggedSocket(url: string, log: Log): ClientSocket {
  const socket = new WebSocket(url)
  const send = socket.send.bind(socket)
  socket.addEventListener('open', () => log('socket', `Opened ${url}`))
  socket.addEventListener('close', ({ code, reason }) => log('socket', `Closed with code ${code} ${reason}`))
  socket.addEventListener('message', ({ data }) => log('received', String(data)))
  return Object.assign(socket, {
    send(text: string) {
      log('sent', text)
      send(text)
    },
  })
}

/** A connection of its own to any relay, with a log of what passes. */
export function useProbe(): Probe {
  const { signer } = useSession()
  const [state, setState] = useState<ProbeState>({ status: 'disconnected' })
  const [frames, setFrames] = useState<Frame[]>([])
  const current = useRef<RelayClient>(undefined)
  const lastId = useRef(0)
  useEffect(() => () => current.current?.close(), [])

  const log: Log = (way, text) => {
    const shown = text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text
    const frame = { id: ++lastId.current, time: unixNow(), way, text: shown }
    setFrames(before => [frame, ...before].slice(0, MOST_FRAMES))
  }

  function end(next: ProbeState): void {
    current.current?.close()
    current.current = undefined
    setState(next)
  }

  function connect(url: string): void {
    end({ status: 'connecting' })
    let wasOpen = false
    const fail = (error: unknown): void => {
      if (current.current === client) end({ status: 'failed', error })
    }
    const client = new RelayClient(url, {
      signer,
      openSocket: address => loggedSocket(address, log),
      onStatus(isConnected) {
        if (isConnected) setState({ status: 'connected', client })
        else if (wasOpen) fail(new Error('the relay closed the connection'))
        wasOpen = isConnected
      },
    })
    current.current = client
    client.connect().catch((error: Error) => fail(new Error(`no connection. ${error.message}`)))
  }

  return { state, frames, connect, disconnect: () => end({ status: 'disconnected' }), clear: () => setFrames([]) }
}
