const POLL_MS = 1000

/** For `npm run dev`. The page names its files by their hashes, so a rebuild changes those names. */
export function reloadOnRebuild(): void {
  let known: string | undefined
  const check = async (): Promise<void> => {
    const files = (await (await fetch(document.baseURI)).text()).match(/assets\/[\w.-]+/g)?.join()
    if (files && files !== (known ??= files)) location.reload()
  }
  // The server is away while it restarts.
  setInterval(() => void check().catch(() => undefined), POLL_MS)
}
