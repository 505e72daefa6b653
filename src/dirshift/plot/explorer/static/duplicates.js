// The rows that lie at one place in a view, and so share a dot.

// A dot grows by one size at each of these numbers of rows.
const COUNTS_OF_SIZES = [2, 10, 100, 1000];

export class Duplicates {
  /** `offsets` says for each row how many rows before it is the first one at its place. */
  constructor(offsets) {
    this.firstOf = offsets.map((offset, row) => row - offset);
    this.counts = new Int32Array(offsets.length);
    for (const first of this.firstOf) this.counts[first]++;
    this.sizes = new Uint8Array(offsets.length);
    for (let row = 0; row < offsets.length; row++) {
      while (this.countAt(row) >= COUNTS_OF_SIZES[this.sizes[row]]) this.sizes[row]++;
    }
  }

  countAt(row) {
    return this.counts[this.firstOf[row]];
  }

  /** Return how many of some rows lie at each first row's place. */
  countsAmong(rows) {
    if (this.among?.rows !== rows) {
      this.among = { rows, counts: new Int32Array(this.counts.length) };
      for (const row of rows) this.among.counts[this.firstOf[row]]++;
    }
    return this.among.counts;
  }

  rowsAt(row) {
    const first = this.firstOf[row];
    const rows = [];
    for (let other = first; other < this.firstOf.length; other++) if (this.firstOf[other] === first) rows.push(other);
    return rows;
  }
}
