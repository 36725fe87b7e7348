const DARKEST = 48
const RANGE = 160

/** NIP-43 colours a role by a hue from 0 to 360. The range is wide enough for the hue to be read back exactly. */
export function colorOfHue(hue: number): string {
  const channel = (peak: number): string => {
    const distance = Math.abs(((((hue - peak) % 360) + 540) % 360) - 180)
    const strength = Math.min(1, Math.max(0, 2 - distance / 60))
    return Math.round(DARKEST + RANGE * strength).toString(16)
  }
  return `#${channel(0)}${channel(120)}${channel(240)}`
}
