/** The `k` nearest of the rows that it is offered, nearest first. Of tied rows the earlier stays. */
export class NearestFew {
  readonly distances: number[] = [];
  readonly rows: number[] = [];
  /** Only a row nearer than this can enter. */
  bound = Infinity;
  readonly #k: number;

  constructor(k: number) {
    this.#k = k;
  }

  /** Takes in a row whose distance is below `bound`. */
  add(distance: number, row: number): void {
    let i = Math.min(this.rows.length, this.#k - 1);
    for (; i > 0 && this.distances[i - 1] > distance; i--) {
      this.distances[i] = this.distances[i - 1];
      this.rows[i] = this.rows[i - 1];
    }
    this.distances[i] = distance;
    this.rows[i] = row;
    this.bound = this.distances[this.#k - 1] ?? Infinity;
  }
}
