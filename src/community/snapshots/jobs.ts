import type { Job } from '../jobs.ts'

export const snapshotJobs: readonly Job[] = []
