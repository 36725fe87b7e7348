import type { CommandDoor } from '../commands.ts'

export const membershipDoors: readonly CommandDoor[] = []
