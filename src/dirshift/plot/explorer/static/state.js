// What all views show: the level of the hierarchy, the selected cluster, the search's matches and the shown row.
// A `row` here counts the drawn rows, a `cluster` is one of the finest, and a `group` is a cluster of the level.

import { BACKGROUND, CLUSTERED, FADED, FADED_BACKGROUND } from "./dots.js";
import { levelOf } from "./levels.js";

// A faded row keeps this share of its colour, and so its hue: only the background is ever grey.
const FADED_STRENGTH = 0.28;
// A matching row of the background needs a darker grey than the rest.
const MATCHING_GREY = "#777777";
// While there are at most `FEW_MATCHES`, their dots have at least the radius `MATCH_RADIUS`.
const FEW_MATCHES = 2000;
const MATCH_RADIUS = 3;

function pale(colour) {
  const channels = colour.match(/\w\w/g).map((digits) => Number.parseInt(digits, 16));
  return `#${channels.map((value) => Math.round(255 - FADED_STRENGTH * (255 - value)).toString(16)).join("")}`;
}

export class State {
  constructor(clusters, allLabels, rowNumbers, drawn, columns) {
    Object.assign(this, { clusters, allLabels, rowNumbers, drawn, columns, rowCount: drawn.length });
    Object.assign(this, { selected: null, query: "", matches: null, shownRow: -1, isPinned: false });
    this.labels = drawn.map((row) => allLabels[row]);
    const { palette } = clusters;
    this.grey = palette.at(-1);
    const inks = palette.flatMap((colour) => [
      { colour, depth: colour === this.grey ? BACKGROUND : CLUSTERED },
      { colour: pale(colour), depth: colour === this.grey ? FADED_BACKGROUND : FADED },
    ]);
    inks.push({ colour: MATCHING_GREY, depth: CLUSTERED });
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

  clusterNameOfRow(row) {
    const group = this.groupOfRow(row);
    return group ? `cluster ${group.label}` : "background";
  }

  /** While one group is selected the others fade, and during a search they all do. */
  colourOfCluster(cluster) {
    const group = this.groupOf(cluster);
    const colour = group?.colour ?? this.grey;
    const isFaded = this.matches || (this.selected && group !== this.selected);
    return isFaded ? pale(colour) : colour;
  }

  /** Give each row its ink, after any change. */
  recolour() {
    const {
      labels,
      matches,
      look: { inks, inkOfRow },
    } = this;
    const inkOf = (colour) => inks.findIndex((ink) => ink.colour === colour);
    // These are indexed by the cluster plus one, so that the background comes first.
    const inksOfClusters = (colourOf) =>
      Uint8Array.from({ length: this.level.labelOf.length + 1 }, (_, i) => inkOf(colourOf(i - 1)));
    const usualInks = inksOfClusters((cluster) => this.colourOfCluster(cluster));
    const matchingInks = inksOfClusters((cluster) => this.groupOf(cluster)?.colour ?? MATCHING_GREY);
    for (let row = 0; row < labels.length; row++) inkOfRow[row] = usualInks[labels[row] + 1];
    for (const row of matches ?? []) inkOfRow[row] = matchingInks[labels[row] + 1];
    this.look.smallestRadius = matches && matches.length <= FEW_MATCHES ? MATCH_RADIUS : 0;
  }
}
