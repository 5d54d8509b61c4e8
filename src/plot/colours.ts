/** Okabe and Ito's colours, which stay apart in every common kind of colour blindness. */
export const PALETTE = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#000000',
  '#999999',
] as const;

export const [BLUE, RED] = PALETTE;
export const SKY = PALETTE[5];
export const INK = '#1c2430';
export const MUTED = '#5b6675';
export const GUIDE = '#9aa4b1';
export const PAPER = '#ffffff';

const LIGHTEST = [243, 248, 252];
const DARKEST = [0, 70, 127];

/** One hue from light at 0 to dark at 1, so that it reads in grey too. */
export function shade(share: number): string {
  const channels = LIGHTEST.map((light, c) => Math.round(light + share * (DARKEST[c] - light)));
  return `rgb(${channels.join(',')})`;
}

/** The colour of text on {@link shade}. */
export function inkOn(share: number): string {
  return share > 0.6 ? PAPER : INK;
}
