import { formatGrid, plural, printAs } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import * as bundled from './bundled.js';
import { usersMeasures } from './definition/define-measure.js';
import type { AnyMeasure } from './definition/measure.js';

type Needle = string | RegExp | ((measure: AnyMeasure) => boolean);

/** Lets `log_loss`, `log loss` and `logLoss` find one another. */
function simplified(text: string): string {
  return text.toLowerCase().replace(/[\s_-]/g, '');
}

function isFound(measure: AnyMeasure, needle: Needle): boolean {
  if (typeof needle === 'function') {
    return needle(measure);
  }
  return [measure.name, measure.doc, ...measure.keywords].some((text) =>
    typeof needle === 'string' ? holds(text, needle) : text.search(needle) >= 0,
  );
}

/** Whether `needle` occurs from the start of a word, so that `mse` does not find `rmse`. */
function holds(text: string, needle: string): boolean {
  const words = text.split(/[\s_-]+|(?=[A-Z][a-z])/);
  return words.some((_, i) => simplified(words.slice(i).join('')).startsWith(simplified(needle)));
}

function formatMeasures(found: readonly AnyMeasure[]): string {
  const rows = found.map((measure) => [
    measure.name,
    measure.orientation,
    measure.predictionKind,
    Object.keys(measure.options).join(', '),
    measure.doc,
  ]);
  const grid = formatGrid(['name', 'orientation', 'predictions', 'options', 'meaning'], rows);
  return plural(found.length, 'measure') + (found.length > 0 ? `\n${grid}` : '');
}

/**
 * The measures, also those of `defineMeasure`, whose name, description or other names match
 * `needle`, or that pass it if it is a function. The list prints as a table.
 */
export function measures(needle: Needle = ''): AnyMeasure[] {
  const isPattern = Object.prototype.toString.call(needle) === '[object RegExp]';
  if (typeof needle !== 'string' && typeof needle !== 'function' && !isPattern) {
    throw invalidOption('measures', 'needle', 'text, a regular expression or a function', needle);
  }
  const found = [...Object.values<AnyMeasure>(bundled), ...usersMeasures()]
    .filter((measure) => isFound(measure, needle))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  return printAs(found, () => formatMeasures(found));
}
