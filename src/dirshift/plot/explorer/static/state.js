// What all views show: the level of the hierarchy, the selected cluster, the search's matches and the shown row.
// A `row` here counts the drawn rows, a `cluster` is one of the finest, and a `group` is a cluster of the level.

import { BACKGROUND, CLUSTERED, FADED } from "./dots.js";
import { levelOf } from "./levels.js";

const FADED_GREY = "#e4e6e9";
// While there are at most `FEW_MATCHES`, their dots have at least the radius `MATCH_RADIUS`.
const FEW_MATCHES = 2000;
const MATCH_RADIUS = 3;

export class State {
  constructor(clusters, allLabels, rowNumbers, drawn, columns) {
    Object.assign(this, { clusters, allLabels, rowNumbers, drawn, columns, rowCount: drawn.length });
    Object.assign(this, { selected: null, matches: null, shownRow: -1 });
    this.labels = drawn.map((row) => allLabels[row]);
    const { palette } = clusters;
    this.grey = palette.at(-1);
    const inks = palette.map((colour) => ({ colour, depth: colour === this.grey ? BACKGROUND : CLUSTERED }));
    // A matching row of the background needs a darker grey than the rest.
    inks.push({ colour: "#777777", depth: CLUSTERED }, { colour: FADED_GREY, depth: FADED });
    this.look = { inks, inkOfRow: new Uint8Array(drawn.length), smallestRadius: 0 };
    this.setLevel(clusters.table.length);
  }

  setLevel(count) {
    this.level = levelOf(this.clusters, count);
  }

  /** The selection stays with the cluster that was chosen, through any merges and back. */
  get selected() {
    return this.groupOf(this.chosenCluster);
  }

  set selected(group) {
    this.chosenCluster = group ? group.leader : -1;
  }

  groupOf(cluster) {
    return cluster < 0 ? null : this.level.groups[this.level.labelOf[cluster]];
  }

  groupOfRow(row) {
    return this.groupOf(this.labels[row]);
  }

  rowNumber(row) {
    return this.rowNumbers[this.drawn[row]];
  }

  rowsOf(group) {
    const rows = [];
    for (let row = 0; row < this.rowCount; row++) if (this.groupOfRow(row) === group) rows.push(row);
    return rows;
  }

  colourOfRow(row) {
    return this.groupOfRow(row)?.colour ?? this.grey;
  }

  /** While one group is selected, the others fade. */
  colourOfCluster(cluster) {
    const group = this.groupOf(cluster);
    return this.selected && group !== this.selected ? FADED_GREY : (group?.colour ?? this.grey);
  }

  /** Give each row its ink, after any change. */
  recolour() {
    const {
      labels,
      matches,
      look: { inks, inkOfRow },
    } = this;
    const inkOf = (colour) => inks.findIndex((ink) => ink.colour === colour);
    const inkAbove = Uint8Array.from({ length: this.level.labelOf.length + 1 }, (_, i) =>
      inkOf(this.colourOfCluster(i - 1)),
    );
    if (matches) {
      if (!this.selected) inkAbove[0] = inks.length - 2;
      inkOfRow.fill(inkOf(FADED_GREY));
      for (const row of matches) inkOfRow[row] = inkAbove[labels[row] + 1];
    } else {
      for (let row = 0; row < labels.length; row++) inkOfRow[row] = inkAbove[labels[row] + 1];
    }
    this.look.smallestRadius = matches && matches.length <= FEW_MATCHES ? MATCH_RADIUS : 0;
  }
}
