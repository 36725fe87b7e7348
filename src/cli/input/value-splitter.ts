import { appendBounded, type Piece, type Splitter } from './splitter.ts'

interface OpenValue extends Piece {
  column: number
  opener: string
  depth: number
  /** Until a `[` is followed by a string, as in a frame, it may be the array around the events. */
  mayBeWrapper: boolean
}

const BLANK = new Set([' ', '\t', '\r', '\n', '\ufeff'])

/**
 * Finds the items of a JSON array, or pretty-printed values one after another, without holding the whole file.
 * It only finds their bounds and leaves parsing to `JSON.parse`, so that one broken item does not lose the rest.
 */
export class ValueSplitter implements Splitter {
  private line = 1
  private column = 0
  private isLineBlank = true
  private inString = false
  private isEscaped = false
  private openWrappers = 0
  private value: OpenValue | undefined
  private pieces: Piece[] = []
  private chunk = ''
  /** Where the part of the open value that is not yet in its `text` starts in `chunk`. */
  private start = 0

  push(chunk: string): Piece[] {
    this.chunk = chunk
    this.start = 0
    for (let index = 0; index < chunk.length; index++) {
      const character = chunk.charAt(index)
      if (character === '\n') this.startLine(index)
      else if (this.inString) this.readInString(character)
      else if (!BLANK.has(character)) this.readToken(character, index)
      this.column++
    }
    if (this.value) this.value.text = appendBounded(this.value.text, chunk.slice(this.start))
    return this.pieces.splice(0)
  }

  end(): Piece[] {
    if (this.value) return [{ line: this.value.line, text: this.value.text }]
    // An array that was cut between two items still has to be reported as broken.
    return this.openWrappers > 0 ? [{ line: this.line, text: '[' }] : []
  }

  private startLine(index: number): void {
    if (this.value?.depth === 0) this.finish(this.value, index)
    this.line++
    this.column = 0
    this.isLineBlank = true
    this.inString = this.isEscaped = false
  }

  private readInString(character: string): void {
    if (character === '"' && !this.isEscaped) this.inString = false
    this.isEscaped = character === '\\' && !this.isEscaped
  }

  private readToken(character: string, index: number): void {
    if (this.value) this.endValueBefore(this.value, character, index)
    this.isLineBlank = false
    if (!this.value && (character === ',' || character === ']')) {
      if (character === ']') this.openWrappers--
      return
    }
    const value = this.value ?? this.begin(character, index)
    if (character === '"') this.inString = true
    else if (character === '{' || character === '[') value.depth++
    else if ((character === '}' || character === ']') && --value.depth <= 0) this.finish(value, index + 1)
  }

  private endValueBefore(value: OpenValue, character: string, index: number): void {
    const endsScalar = value.depth === 0 && (character === ',' || character === ']')
    // The same opener at the same indent is the next item, so this one was never closed.
    const startsNextItem = this.isLineBlank && character === value.opener && this.column <= value.column
    if (value.mayBeWrapper && character !== '"') {
      this.openWrappers++
      this.value = undefined
    } else if (endsScalar || startsNextItem) {
      this.finish(value, index)
    }
    value.mayBeWrapper = false
  }

  private begin(opener: string, index: number): OpenValue {
    const mayBeWrapper = opener === '[' && this.openWrappers <= 0
    this.start = index
    return (this.value = { line: this.line, column: this.column, text: '', opener, depth: 0, mayBeWrapper })
  }

  private finish({ line, text }: OpenValue, end: number): void {
    this.pieces.push({ line, text: appendBounded(text, this.chunk.slice(this.start, end)) })
    this.value = undefined
  }
}
