import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { onTestFinished } from 'vitest'

/** The network between a node and its database, as a TCP proxy on loopback. */
export interface Wire {
  url: string
  /** Ends every connection, and turns new ones away. */
  cut(): void
  mend(): void
  /** While `work` runs, the node hears nothing on its listening connection. */
  withoutNews(work: () => Promise<void>): Promise<void>
  /** The transaction that sends this text commits, and the node gets no answer. */
  loseCommitOf(text: string): void
}

export async function startWire(databaseUrl: string): Promise<Wire> {
  const target = new URL(databaseUrl)
  const links = new Set<{ node: Socket; database: Socket; isListening: boolean }>()
  let isCut = false
  let doomedText: string | undefined

  const server = createServer({ noDelay: true }, node => {
    if (isCut) return void node.destroy()
    const database = connect({ host: target.hostname, port: Number(target.port || 5432), noDelay: true })
    const link = { node, database, isListening: false }
    let isDoomed = false
    let losesAnswer = false
    links.add(link)
    node.on('data', bytes => {
      link.isListening ||= bytes.includes('listen guildhall')
      isDoomed ||= doomedText !== undefined && bytes.includes(doomedText)
      losesAnswer ||= isDoomed && bytes.includes('commit\0')
      database.write(bytes)
    })
    database.on('data', bytes => {
      if (!losesAnswer) return void node.write(bytes)
      doomedText = undefined
      node.destroy()
    })
    for (const socket of [node, database]) {
      socket.on('error', () => undefined)
      socket.on('close', () => {
        node.destroy()
        database.destroy()
        links.delete(link)
      })
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  function cut(): void {
    isCut = true
    for (const { node } of links) node.destroy()
  }
  onTestFinished(() => {
    cut()
    server.close()
  })

  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  return {
    url: Object.assign(new URL(databaseUrl), { host, search: '' }).href,
    cut,
    mend: () => void (isCut = false),
    async withoutNews(work) {
      const listening = [...links].find(link => link.isListening)
      if (!listening) throw new Error('the node is not listening')
      listening.database.pause()
      await work().finally(() => listening.database.resume())
    },
    loseCommitOf: text => void (doomedText = text),
  }
}
