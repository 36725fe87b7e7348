import { describe, expect, it, onTestFinished } from 'vitest'
import { openInstance } from '../../src/community/instance.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { createKey } from '../support/keys.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'

describe.each(ENGINES)('two instances on one %s database', engine => {
  it("start each change from the other's last one", async () => {
    const options = { ...(await freshDatabase(engine)), secret: 'a secret for tests', logger: createLogger('error') }
    const [a, b] = [await openInstance(options), await openInstance(options)]
    onTestFinished(async () => void (await Promise.all([a.close(), b.close()])))
    // A stalled listener keeps `b` from hearing of anything past the first change.
    let resume = (): void => undefined
    const stalled = new Promise<void>(resolve => (resume = resolve))
    b.storage.bus.onChange(() => stalled)
    onTestFinished(resume)

    for (let owners = 1; owners <= 3; owners++) {
      await a.addOwner(createKey().pubkey)
      expect(await b.change(async () => b.find().instanceOwners.size)).toBe(owners)
    }
    await a.addOwner(createKey().pubkey)
    await b.refresh()
    expect(b.find().instanceOwners.size).toBe(4)
  })
})
