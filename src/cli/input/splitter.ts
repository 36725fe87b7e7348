/** No event comes near this, and it bounds the memory that a file without line feeds can take. */
export const LONGEST_PIECE = 16 * 1024 * 1024

/** The text of what should be one event, with the line where it starts. Past the longest it is cut short. */
export interface Piece {
  line: number
  text: string
}

export interface Splitter {
  push(chunk: string): Piece[]
  end(): Piece[]
}

export function appendBounded(text: string, more: string, longest: number = LONGEST_PIECE): string {
  return text.length > longest ? text : text + more
}

/** Splits on line feeds alone: U+2028 and its kin are legal inside a JSON string. */
export function lineSplitter(longest: number = LONGEST_PIECE): Splitter {
  let line = 1
  let unfinished = ''

  function finishLine(rest: string): Piece[] {
    const piece = { line: line++, text: appendBounded(unfinished, rest, longest) }
    unfinished = ''
    return /\S/.test(piece.text) ? [piece] : []
  }

  return {
    push(chunk) {
      const parts = chunk.split('\n')
      const tail = parts.pop() ?? ''
      const pieces = parts.flatMap(finishLine)
      unfinished = appendBounded(unfinished, tail, longest)
      return pieces
    },
    end: () => finishLine(''),
  }
}
