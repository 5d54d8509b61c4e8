/** A function along a line, at one step. */
export interface Trial {
  readonly step: number;
  readonly value: number;
  readonly slope: number;
}

/** The share of the promised decrease that a step must achieve. */
export const SUFFICIENT_DECREASE = 1e-4;
/** Values that differ by less than this share cannot be told apart, being sums over many rows. */
export const ROUNDING = 1e-12;
/** How many steps a search tries. */
export const MAX_TRIALS = 60;

/** The minimum of the cubic through two trials, kept away from both. */
function interpolate(low: Trial, high: Trial): number {
  const width = high.step - low.step;
  const bend = low.slope + high.slope - (3 * (high.value - low.value)) / width;
  const root = Math.sign(width) * Math.sqrt(bend ** 2 - low.slope * high.slope);
  const share = 1 - (high.slope + root - bend) / (high.slope - low.slope + 2 * root);
  return low.step + width * (Number.isNaN(share) ? 0.2 : Math.min(0.9, Math.max(0.02, share)));
}

/**
 * Looks, from 1, for a step that meets the strong Wolfe conditions: at most `slopeShare` of the slope is left.
 * It settles for one that decreases the value. It says whether it found one, which is then the last that it evaluated.
 */
export async function wolfeSearch(
  evaluate: (step: number) => Promise<Trial>,
  origin: Trial,
  slopeShare: number,
): Promise<boolean> {
  const noise = ROUNDING * Math.abs(origin.value);
  let low = origin;
  let high: Trial | undefined;
  let step = 1;
  for (let count = 0; count < MAX_TRIALS; count++) {
    const trial = await evaluate(step);
    const bound = Math.min(low.value, origin.value + SUFFICIENT_DECREASE * step * origin.slope);
    if (!(trial.value <= bound + noise) || !Number.isFinite(trial.slope)) {
      high = trial;
    } else if (Math.abs(trial.slope) <= -slopeShare * origin.slope) {
      return true;
    } else {
      const hasPassedMinimum = trial.slope * (high ? high.step - low.step : 1) >= 0;
      high = hasPassedMinimum ? low : high;
      low = trial;
    }
    step = high ? interpolate(low, high) : 4 * step;
  }
  return low.value < origin.value && (await evaluate(low.step)).value < origin.value;
}
