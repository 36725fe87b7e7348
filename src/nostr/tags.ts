export interface Tagged {
  tags: string[][]
}

export function tagValue(event: Tagged, name: string): string | undefined {
  return event.tags.find(tag => tag[0] === name)?.[1]
}

export function tagValues(event: Tagged, name: string): string[] {
  const values: string[] = []
  for (const [tagName, value] of event.tags) {
    if (tagName === name && value !== undefined) values.push(value)
  }
  return values
}

export function hasTag(event: Tagged, name: string): boolean {
  return event.tags.some(tag => tag[0] === name)
}
