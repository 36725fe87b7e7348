import { afterAll } from 'vitest'
import { dropDatabases } from './storage.ts'

// Registered before a test file's own hooks, so it runs after them.
afterAll(dropDatabases)
