import { parentPort } from 'node:worker_threads'

export type Methods<Api> = { [Name in keyof Api]: (...parameters: never[]) => unknown }
export type Call = [method: string, ...parameters: unknown[]]
export type Answer = { value: unknown } | { failure: { message: string; code: string | undefined } }

/** Answers calls from the main thread one at a time and in order, so that they need no ids. */
export function serve<Api extends Methods<Api>>(api: Api): void {
  const port = parentPort
  if (!port) throw new Error('this module runs only as a worker thread')
  let previous = Promise.resolve()
  port.on('message', ([method, ...parameters]: Call) => {
    previous = previous.then(async () => {
      try {
        port.postMessage({ value: await api[method as keyof Api](...(parameters as never[])) } satisfies Answer)
      } catch (error) {
        const { message, code } = error as NodeJS.ErrnoException
        port.postMessage({ failure: { message, code } } satisfies Answer)
      }
    })
  })
}
