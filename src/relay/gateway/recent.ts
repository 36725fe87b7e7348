import { withinHeap } from '../../runtime/allowance.ts'

/** A map that forgets its oldest entries, half of its capacity at a time. The capacity is in characters. */
export class Recent<Value> {
  private newer = new Map<string, Value>()
  private older = new Map<string, Value>()
  private weight = 0
  private readonly capacity: number

  constructor(
    characters: number,
    private readonly lengthOf: (value: Value) => number = () => 0,
  ) {
    this.capacity = withinHeap(characters)
  }

  get(key: string): Value | undefined {
    return this.newer.get(key) ?? this.older.get(key)
  }

  set(key: string, value: Value): void {
    if (this.weight >= this.capacity / 2) {
      this.older = this.newer
      this.newer = new Map()
      this.weight = 0
    }
    this.newer.set(key, value)
    this.weight += key.length + this.lengthOf(value)
  }
}
