import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { aFunction, aNumber, listOf } from '../../core/rules.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { checkNewCells } from '../shared/columns.js';
import { type EncodedColumn, ENCODER, fitEncodings, policyParams } from '../shared/encoding.js';
import { LEVEL_SELECTION_PARAMS } from '../shared/column-selection.js';

type Grid = readonly (readonly number[])[];
type BuildMatrix = (feature: string, nLevels: number) => Grid;

/** The entry for level `i` in column `j`, both from 0, of a factor with `k` levels. */
type Contrast = (i: number, j: number, k: number) => number;

const backwardDiff: Contrast = (i, j, k) => (j + 1) / k - Number(i <= j);

const CONTRASTS = {
  sum: (i, j, k) => (i === k - 1 ? -1 : Number(i === j)),
  backwardDiff,
  forwardDiff: (i, j, k) => -backwardDiff(i, j, k),
  helmert: (i, j) => (i <= j ? -1 : Number(i === j + 1) * (j + 1)),
} satisfies Record<string, Contrast>;

function needsMatrix(mode: string): mode is 'contrast' | 'hypothesis' {
  return mode === 'contrast' || mode === 'hypothesis';
}

function builtMatrix(
  build: BuildMatrix,
  encoded: EncodedColumn,
  height: number,
  width: number,
): Grid {
  const grid = build(encoded.feature, encoded.column.levels.length);
  const isGrid = listOf(listOf(aNumber)).accepts(grid);
  if (!isGrid || grid.length !== height || grid.some((row) => row.length !== width)) {
    const message =
      `${encoded.place}: buildMatrix gave ${formatValue(grid)}, but in this mode it must give ` +
      `${height} rows of ${width} finite numbers.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return grid;
}

/** The contrast of each column, for any mode but `dummy`. */
async function contrastMaker(
  mode: keyof typeof CONTRASTS | 'contrast' | 'hypothesis',
  build: BuildMatrix,
): Promise<(encoded: EncodedColumn, k: number) => Contrast> {
  if (!needsMatrix(mode)) {
    return () => CONTRASTS[mode];
  }
  if (mode === 'contrast') {
    return (encoded, k) => {
      const grid = builtMatrix(build, encoded, k, k - 1);
      return (i, j) => grid[i][j];
    };
  }
  const { pseudoInverse } = await import('ml-matrix');
  return (encoded, k) => {
    const inverse = pseudoInverse(builtMatrix(build, encoded, k - 1, k) as number[][]);
    return (i, j) => inverse.get(i, j);
  };
}

function tabulate(contrast: Contrast, k: number, place: string): Float64Array {
  checkNewCells(place, k, k - 1, 'Use CardinalityReducer or TargetEncoder on it.');
  const values = new Float64Array((k + 1) * (k - 1));
  for (let i = 0; i < k; i++) {
    for (let j = 0; j < k - 1; j++) {
      values[i * (k - 1) + j] = contrast(i, j, k);
    }
  }
  return values;
}

/** Replaces a column of k levels with k − 1 contrasts. */
export const ContrastEncoder = defineModel({
  ...ENCODER,
  name: 'ContrastEncoder',
  doc:
    'Replaces each Multiclass column of k levels with k − 1 contrasts, for linear models. They are ' +
    'named `column_level` after the first k − 1 levels.',
  params: {
    ...LEVEL_SELECTION_PARAMS,
    mode: param.choice({
      values: ['dummy', 'sum', 'backwardDiff', 'forwardDiff', 'helmert', 'contrast', 'hypothesis'],
      default: 'dummy',
      doc: 'The coding. The last two take their matrix from `buildMatrix`.',
    }),
    buildMatrix: param.of(
      aFunction<BuildMatrix>('a function from a name and k to rows of numbers'),
      {
        default: null,
        trainingOnly: true,
        doc: "A k × (k − 1) matrix for 'contrast'; for 'hypothesis' a (k − 1) × k one, which is pseudo-inverted.",
      },
    ),
    ...policyParams('all zeros'),
  },
  validate: ({ mode, buildMatrix }) =>
    buildMatrix && !needsMatrix(mode)
      ? `mode '${mode}' does not use buildMatrix. Set mode to 'contrast' or 'hypothesis'.`
      : undefined,
  async fit(model, { X }, context) {
    const { mode, buildMatrix } = model;
    // This is not in `validate`, as a saved model has the mode without the function.
    if (needsMatrix(mode) && !buildMatrix) {
      throw new MltsError('INVALID_OPTION', `ContrastEncoder: mode '${mode}' needs buildMatrix.`);
    }
    const contrastOf =
      mode === 'dummy' ? null : await contrastMaker(mode, buildMatrix as BuildMatrix);
    return fitEncodings('ContrastEncoder', model, X, context, (encoded) => {
      const { column, feature, place, giveName } = encoded;
      const k = column.levels.length;
      const names = column.levels.slice(0, -1).map((level) => giveName(`${feature}_${level}`));
      return contrastOf && k > 1
        ? { names, values: tabulate(contrastOf(encoded, k), k, place) }
        : { names };
    });
  },
});
/** An instance of {@link ContrastEncoder}. */
export type ContrastEncoder = InstanceType<typeof ContrastEncoder>;
