import { describe, expect, it } from 'vitest'
import { parsePeerUrl } from './options.ts'

describe('the peer address', () => {
  it.each(['ws://127.0.0.1:7777/', 'ws://localhost:7777/', 'ws://[::1]:7777/'])('accepts %s', url => {
    expect(parsePeerUrl(url)).toBe(url)
  })

  it.each(['ws://relay.example', 'ws://127.0.0.1.example', 'ws://127.0.0.1@relay.example', 'http://127.0.0.1', '7777'])(
    'refuses %s',
    url => {
      expect(() => parsePeerUrl(url)).toThrow('loopback')
    },
  )
})
