// The sortable table of clusters.

import { byId, element, swatch, withMinus } from "./format.js";

const ROWS_AT_A_TIME = 300;

function cellText(name, value, isCoordinate) {
  if (typeof value !== "number") return value ?? "";
  if (name === "share") return `${(100 * value).toFixed(1)}%`;
  if (isCoordinate) return withMinus(value.toFixed(4));
  if (value >= 100) return Math.round(value).toLocaleString("en");
  return value && value < 1e-3 ? value.toExponential(0) : String(Number(value.toPrecision(3)));
}

export class ClusterTable {
  /** `choose` is called with the group that was clicked. */
  constructor({ table, coordinates }, state, choose) {
    Object.assign(this, { table, coordinates, state, choose, sortedBy: "label", sign: 1, shown: ROWS_AT_A_TIME });
    this.head = byId("clusters").querySelector("thead");
    this.body = byId("clusters").querySelector("tbody");
    byId("more").addEventListener("click", () => {
      this.shown += ROWS_AT_A_TIME;
      this.fill();
    });
  }

  /** A merged group has the position of its heaviest cluster. What was measured on one cluster is left blank. */
  valueOf(group, name) {
    if (["label", "size", "share"].includes(name)) return group[name];
    if (name === "merged") return group.members.length;
    return group.members.length === 1 || this.coordinates.includes(name) ? this.table[group.leader][name] : null;
  }

  showLevel() {
    const isMerged = this.state.level.groups.length < this.table.length;
    this.names = [...new Set(["label", "size", ...(isMerged ? ["merged"] : []), ...Object.keys(this.table[0])])];
    if (!this.names.includes(this.sortedBy)) Object.assign(this, { sortedBy: "label", sign: 1 });
    const heading = (name) =>
      element("th", { scope: "col" }, element("button", { type: "button", onclick: () => this.sortBy(name) }, name));
    this.head.replaceChildren(element("tr", {}, ...this.names.map(heading)));
    this.fill();
  }

  sortBy(name) {
    this.sign = name === this.sortedBy ? -this.sign : 1;
    this.sortedBy = name;
    this.fill();
  }

  fill() {
    this.head.querySelectorAll("th").forEach((heading, column) => {
      heading.ariaSort = this.names[column] !== this.sortedBy ? null : this.sign > 0 ? "ascending" : "descending";
    });
    const groups = this.state.level.groups.toSorted((first, second) => {
      const [a, b] = [first, second].map((group) => this.valueOf(group, this.sortedBy));
      return a === null || b === null ? (a === null) - (b === null) : this.sign * ((a > b) - (a < b));
    });
    this.rows = new Map(groups.slice(0, this.shown).map((group) => [group, this.rowOf(group)]));
    this.body.replaceChildren(...this.rows.values());
    const others = groups.length - this.rows.size;
    Object.assign(byId("more"), {
      hidden: !others,
      textContent: `Show more of the other ${others.toLocaleString("en")}`,
    });
    this.showSelection();
  }

  rowOf(group) {
    const button = element(
      "button",
      { type: "button", ariaLabel: `Cluster ${group.label}` },
      swatch(group.colour),
      String(group.label),
    );
    const texts = this.names
      .slice(1)
      .map((name) => cellText(name, this.valueOf(group, name), this.coordinates.includes(name)));
    const cells = [button, ...texts].map((content) => element("td", {}, content));
    return element("tr", { onclick: () => this.choose(group) }, ...cells);
  }

  /** The table may be too narrow for all columns, so those of the selected cluster are spelled out. */
  showSelection() {
    const { selected } = this.state;
    const entry = (name) => [name, cellText(name, this.valueOf(selected, name), this.coordinates.includes(name))];
    const entries = selected ? this.names.map(entry).filter(([, text]) => text) : [];
    byId("details").replaceChildren(
      ...entries.map(([name, text]) => element("span", {}, `${name} `, element("b", {}, text))),
    );
    for (const [group, row] of this.rows) {
      const isSelected = row.classList.toggle("selected", group === this.state.selected);
      row.querySelector("button").ariaPressed = String(isSelected);
    }
  }
}
