const ITERATIONS = 8;

/** The weight of each class in each group of a node's rows. */
export interface ClassTable {
  /** Group after group, one weight a class. */
  readonly table: Float64Array;
  readonly nGroups: number;
  /** Each class's share of the whole node. */
  readonly shares: Float64Array;
}

/** Sets each group's score: how far along `axis` its class shares lie from those of the node. */
function project(
  { table, nGroups, shares }: ClassTable,
  axis: Float64Array,
  scores: Float64Array,
): void {
  const nClasses = shares.length;
  let centre = 0;
  for (let k = 0; k < nClasses; k++) {
    centre += shares[k] * axis[k];
  }
  for (let group = 0; group < nGroups; group++) {
    let weight = 0;
    let total = 0;
    for (let k = 0; k < nClasses; k++) {
      weight += table[group * nClasses + k];
      total += table[group * nClasses + k] * axis[k];
    }
    scores[group] = total / weight - centre;
  }
}

/** Turns `axis` towards the classes that the scores tell apart. */
function turn({ table, nGroups }: ClassTable, axis: Float64Array, scores: Float64Array): void {
  const nClasses = axis.length;
  let largest = 0;
  for (let k = 0; k < nClasses; k++) {
    let total = 0;
    for (let group = 0; group < nGroups; group++) {
      total += table[group * nClasses + k] * scores[group];
    }
    axis[k] = total;
    largest = Math.max(largest, Math.abs(total));
  }
  for (let k = 0; k < nClasses; k++) {
    axis[k] /= largest || 1;
  }
}

/**
 * Scores groups along the first principal component of their class shares (Coppersmith, Hong and
 * Hosking, 1999), found by power iteration. With two classes, this orders them by share, which is
 * optimal. `axis` is scratch space, one number a class.
 */
export function principalScores(
  classes: ClassTable,
  axis: Float64Array,
  scores: Float64Array,
): void {
  for (let k = 0; k < axis.length; k++) {
    // An irregular start, so that no symmetry of the data makes it orthogonal to the component.
    axis[k] = Math.sqrt(k + 2) % 1;
  }
  project(classes, axis, scores);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    turn(classes, axis, scores);
    project(classes, axis, scores);
  }
}
