/** A response copies a buffer that it is given, but not a stream's chunks. So answers that nobody reads cost little. */
export function sharedBody(bytes: Uint8Array): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(controller) {
      controller.enqueue(bytes)
      controller.close()
    },
  })
}
