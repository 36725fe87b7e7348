/** Hours east of UTC. JavaScript knows only GMT, UT and the zones of the United States. */
// prettier-ignore
const ZONES: Record<string, number> = {
  WET: 0, WEST: 1, BST: 1, CET: 1, MEZ: 1, CEST: 2, MESZ: 2, EET: 2, SAST: 2, EEST: 3, MSK: 3, HKT: 8, SGT: 8, AWST: 8,
  JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13, BRT: -3, AKDT: -8, AKST: -9, HST: -10,
}

/** How the months start in English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
// prettier-ignore
const MONTHS = [
  /^(jan|ene|gen)/, /^fe[bv]/, /^(ma+r|mrz|mrt)/, /^a[pvb]r/, /^(ma[yig]|mei)/, /^(jui?n|giu)/,
  /^(jui?l|lug)/, /^(aug|aou|ago)/, /^se[pt]/, /^o[cktu]t/, /^nov/, /^(de[cz]|dic)/,
]

const YEAR_FIRST = /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)/
const DAY_FIRST = /(?<!\d)(?<day>\d\d?)\.?[ -](?:de )?(?<month>[a-z]{3,})\.?,?[ -](?:de )?(?<year>\d{4}|\d\d(?![:\d]))/
const MONTH_FIRST = /(?<month>[a-z]{3,})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})/
const TIME = /(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,]\d+)?)? ?(?<half>[ap]m)? ?(?<zone>.*)$/

/** Unix seconds. A date with no zone is UTC. One that could be read two ways, such as 01/02/2024, gives nothing. */
export function parseFeedDate(given: string | undefined): number | undefined {
  const text = (given ?? '')
    .slice(0, 100)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase()
  if (/^\d{10}$/.test(text)) return Number(text)
  const date = YEAR_FIRST.exec(text) ?? DAY_FIRST.exec(text) ?? MONTH_FIRST.exec(text)
  if (!date?.groups) return undefined
  const { year = '', month = '', day } = date.groups
  const monthIndex = /^\d/.test(month) ? Number(month) - 1 : MONTHS.findIndex(start => start.test(month))
  const fullYear = year.length === 4 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900)
  const midnight = new Date(Date.UTC(fullYear, monthIndex, Number(day)))
  if (midnight.getUTCMonth() !== monthIndex) return undefined
  const seconds = midnight.getTime() / 1000 + secondsAfterMidnight(text.slice(date.index + date[0].length))
  return seconds >= 0 ? seconds : undefined
}

function secondsAfterMidnight(text: string): number {
  const { hour = '0', minute = '0', second = '0', half, zone = '' } = TIME.exec(text)?.groups ?? {}
  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour)
  return hours * 3600 + Number(minute) * 60 + Number(second) - offsetOf(zone)
}

/** Not a number for a zone that we do not know. */
function offsetOf(zone: string): number {
  const [, sign, hours, minutes = '0'] = /([+-])(\d\d?):?(\d\d)?(?!\d)/.exec(zone) ?? []
  if (sign) return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60)
  if (zone === '') return 0
  const known = ZONES[zone.toUpperCase()]
  return known === undefined ? -Date.parse(`1 Jan 1970 00:00 ${zone}`) / 1000 : known * 3600
}
