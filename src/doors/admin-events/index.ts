import type { CommandDoor } from '../commands.ts'

export const adminDoors: readonly CommandDoor[] = []
