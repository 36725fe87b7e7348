/** 1 for each character code that is a lowercase hex digit. Unlike a pattern, it has no branch to mispredict. */
const IS_DIGIT = Uint8Array.from({ length: 128 }, (_, code) => Number(/[0-9a-f]/.test(String.fromCharCode(code))))

export function isHex(value: unknown, length: number): value is string {
  if (typeof value !== 'string' || value.length !== length) return false
  let allDigits = 1
  for (let at = 0; at < length; at++) allDigits &= IS_DIGIT[value.charCodeAt(at)] ?? 0
  return allDigits === 1
}

/** The form of an event's id and of a public key. */
export function isHex64(value: unknown): value is string {
  return isHex(value, 64)
}
