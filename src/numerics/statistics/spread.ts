/** Whether values that spread so far around `centre` are constant but for rounding, as 0.3 and 0.1 + 0.2 are. */
export function isRoundingNoise(spread: number, centre: number): boolean {
  return spread <= 4 * Number.EPSILON * Math.abs(centre);
}
