// The sortable table of clusters.

import { byId, element, swatch, withMinus } from "./format.js";

const ROWS_AT_A_TIME = 300;
// These come first, so that they show in the narrowest table.
const FIRST_COLUMNS = ["label", "size", "merged", "p_value"];

function cellText(name, value, isCoordinate) {
  if (typeof value !== "number") return value ?? "";
  if (name === "share") return `${(100 * value).toFixed(1)}%`;
  if (name === "p_value" && value === 0) return "<1e-300"; // it is below the smallest float
  if (isCoordinate) return withMinus(value.toFixed(4));
  const size = Math.abs(value);
  if (size >= 100) return withMinus(Math.round(value).toLocaleString("en"));
  const text = size && size < 1e-3 ? size.toExponential(0) : String(Number(size.toPrecision(3)));
  return value < 0 ? `−${text}` : text;
}

/** Split the columns after the first into runs, each of which fits beside that in the `room`. */
function runsOfColumns(widths, room) {
  const runs = [];
  let left = 0;
  for (let column = 1; column < widths.length; column++) {
    if (!runs.length || widths[column] > left) {
      runs.push([]);
      left = room - widths[0];
    }
    runs.at(-1).push(column);
    left -= widths[column];
  }
  return runs;
}

export class ClusterTable {
  /** `choose` is called with the group that was clicked. */
  constructor({ table, coordinates }, state, choose) {
    Object.assign(this, { table, coordinates, state, choose, sortedBy: "label", sign: 1, shown: ROWS_AT_A_TIME });
    this.head = byId("clusters").querySelector("thead");
    this.body = byId("clusters").querySelector("tbody");
    byId("more").addEventListener("click", () => {
      const firstNew = this.shown;
      this.shown += ROWS_AT_A_TIME;
      this.fill();
      this.body.rows[firstNew].querySelector("button").focus();
    });
    byId("more-columns").addEventListener("click", () => {
      this.leadingColumn = this.nextColumn;
      this.fitColumns();
    });
    // A scrollbar takes room too. Fitting may change the height, which an observer must not do at once.
    new ResizeObserver(() => {
      if (byId("clusters").clientWidth !== this.room) requestAnimationFrame(() => this.fitColumns());
    }).observe(byId("clusters"));
  }

  /** A merged group has the position of its heaviest cluster. What was measured on one cluster is left blank. */
  valueOf(group, name) {
    if (["label", "size", "share"].includes(name)) return group[name];
    if (name === "merged") return group.members.length;
    return group.members.length === 1 || this.coordinates.includes(name) ? this.table[group.leader][name] : null;
  }

  showLevel() {
    const isMerged = this.state.level.groups.length < this.table.length;
    const names = [...(isMerged ? ["merged"] : []), ...Object.keys(this.table[0])];
    this.names = [...new Set([...FIRST_COLUMNS.filter((name) => names.includes(name)), ...names])];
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
    this.fitColumns();
  }

  /** Show only whole columns, since a number that is cut reads as another. A button brings on the rest. */
  fitColumns() {
    const table = this.body.parentElement;
    const showOnly = (isShown) => {
      for (const row of table.rows) for (const cell of row.cells) cell.hidden = !isShown(cell.cellIndex);
    };
    const room = byId("clusters").clientWidth;
    showOnly(() => true);
    table.classList.add("measured");
    const widths = [...this.head.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
    table.classList.remove("measured");
    this.room = room;
    const runs = runsOfColumns(widths, room);
    // A heading that has the focus must not vanish.
    const wanted = this.head.querySelector("th:focus-within")?.cellIndex || this.names.indexOf(this.leadingColumn);
    const number = Math.max(
      runs.findIndex((run) => run.includes(wanted)),
      0,
    );
    showOnly((column) => column === 0 || runs[number].includes(column));
    const nextNames = runs[(number + 1) % runs.length].map((column) => this.names[column]);
    this.nextColumn = nextNames[0];
    Object.assign(byId("more-columns"), { hidden: runs.length === 1, textContent: `Show ${nextNames.join(", ")} ›` });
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

  /** The table may be too narrow to show all columns at once, so those of the selected cluster are spelled out. */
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
