import type { CommandDoor } from '../commands.ts'

export const groupDoors: readonly CommandDoor[] = []
