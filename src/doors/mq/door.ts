import type { DoorParts } from '../parts.ts'

export async function startMqDoor(_parts: DoorParts): Promise<void> {}
