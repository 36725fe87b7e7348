/** A map that forgets its oldest entries, half of its capacity at a time. */
export class Recent<Value> {
  private newer = new Map<string, Value>()
  private older = new Map<string, Value>()
  private weight = 0

  constructor(
    private readonly capacity: number,
    private readonly weigh: (value: Value) => number = () => 1,
  ) {}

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
    this.weight += this.weigh(value)
  }
}
