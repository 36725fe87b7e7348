import { once } from 'node:events'
import WebSocket from 'ws'
import { CommandError, describeError } from '../failure.ts'

export type Frame = readonly unknown[]

/** A connection to another relay. One exchange runs at a time, and each ends in an answer or an error. */
export interface FrameSocket {
  send(frame: Frame): void
  /** Sends the frames, then shows each incoming one to `read` until that gives a result. */
  exchange<T>(frames: readonly Frame[], read: (frame: Frame) => T | undefined): Promise<T>
  /** The newest NIP-42 challenge. */
  challenge(): string | undefined
  close(): void
}

interface Exchange {
  onFrame(frame: Frame): void
  fail(message: string): void
}

const LONGEST_FRAME = 16 * 1024 * 1024

export async function openFrameSocket(url: string, timeoutSeconds: number): Promise<FrameSocket> {
  const socket = new WebSocket(url, { maxPayload: LONGEST_FRAME })
  let current: Exchange | undefined
  let challenge: string | undefined
  let lastNotice = ''
  let ending: string | undefined

  function end(message: string): void {
    ending ??= message
    current?.fail(ending)
  }

  function send(frame: Frame): void {
    socket.send(JSON.stringify(frame))
  }

  function exchange<T>(frames: readonly Frame[], read: (frame: Frame) => T | undefined): Promise<T> {
    let timer: NodeJS.Timeout
    return new Promise<T>((resolve, reject) => {
      const fail = (message: string): void => reject(new CommandError(`${url} ${message}${lastNotice}`))
      timer = setTimeout(fail, timeoutSeconds * 1000, `did not answer ${String(frames[0]?.[0])} in ${timeoutSeconds} s`)
      if (ending) return fail(ending)
      current = {
        fail,
        onFrame(frame) {
          const result = read(frame)
          if (result === undefined) return
          current = undefined
          resolve(result)
        },
      }
      frames.forEach(send)
    }).finally(() => clearTimeout(timer))
  }

  socket.on('error', error => end(`failed: ${describeError(error)}`))
  socket.on('close', (_code, reason) => end(`closed the connection${reason.length > 0 ? `: ${String(reason)}` : ''}`))
  socket.on('message', (data: Buffer) => {
    const frame = parseFrame(data)
    if (frame[0] === 'AUTH' && typeof frame[1] === 'string') challenge = frame[1]
    else if (frame[0] === 'NOTICE') lastNotice = `; its last notice was "${textOf(frame[1])}"`
    else current?.onFrame(frame)
  })

  await opened(socket, url, timeoutSeconds)
  return { send, exchange, challenge: () => challenge, close: () => socket.terminate() }
}

/** A reason that a peer gave, whatever it sent in its place. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value.slice(0, 300) : ''
}

async function opened(socket: WebSocket, url: string, timeoutSeconds: number): Promise<void> {
  const signal = AbortSignal.timeout(timeoutSeconds * 1000)
  try {
    await once(socket, 'open', { signal })
  } catch (error) {
    socket.terminate()
    const cause = signal.aborted ? `no answer in ${timeoutSeconds} s` : describeError(error)
    throw new CommandError(`cannot connect to ${url}: ${cause}`)
  }
}

function parseFrame(data: Buffer): Frame {
  try {
    const value: unknown = JSON.parse(data.toString())
    return Array.isArray(value) ? (value as Frame) : []
  } catch {
    return []
  }
}
