/** What we need of a WebSocket. Those of browsers, Node and `ws` all fit. */
export interface ClientSocket {
  send(text: string): void
  close(): void
  /** Only `ws` has it. */
  terminate?(): void
  addEventListener(type: 'open' | 'close', listener: () => void): void
  addEventListener(type: 'error', listener: (event: { message?: string }) => void): void
  addEventListener(type: 'message', listener: (event: { data: unknown }) => void): void
}

/** Makes a socket that is still connecting. */
export type OpenSocket = (url: string) => ClientSocket | Promise<ClientSocket>

type SocketClass = new (url: string) => ClientSocket

export async function openPlainSocket(url: string): Promise<ClientSocket> {
  // Node 20 has none of its own. Bundlers leave `ws` out, by the `browser` field of package.json.
  const Socket = (globalThis as { WebSocket?: unknown }).WebSocket ?? (await import('ws')).default
  return new (Socket as SocketClass)(url)
}

export function endSocket(socket: ClientSocket): void {
  if (socket.terminate) socket.terminate()
  else socket.close()
}
