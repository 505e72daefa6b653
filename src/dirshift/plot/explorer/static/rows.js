// The user's own columns: the tip that shows a row, and the search.

import { byId, clamp, counted, element, swatch } from "./format.js";
import { CELL_SEPARATOR } from "./unpack.js";

const MAX_TIP_COLUMNS = 24;
// A small window has no room for them all beside the dot.
const MAX_TIP_COLUMNS_IF_SMALL = 6;
const MAX_TIP_CELL = 400;
const TIP_GAP = 14;
const MAX_LISTED_MATCHES = 50;
// Number of characters that a listed match shows before the text that was sought.
const MATCH_CONTEXT = 25;

export function fillTip(state, row) {
  const group = state.groupOfRow(row);
  const name = `Row ${state.rowNumber(row)}: ${group ? `cluster ${group.label}` : "background"}`;
  const filled = state.columns.map((column) => [column.name, column.cell(row)]).filter(([, text]) => text.trim());
  const isSmall = matchMedia("(max-width: 700px), (max-height: 500px)").matches;
  const shown = filled.slice(0, isSmall ? MAX_TIP_COLUMNS_IF_SMALL : MAX_TIP_COLUMNS);
  if (filled.length > shown.length) shown.push(["", `and ${counted(filled.length - shown.length, "more column")}`]);
  const short = (text) => (text.length > MAX_TIP_CELL ? `${text.slice(0, MAX_TIP_CELL)}…` : text);
  const entries = shown.flatMap(([column, text]) => [element("dt", {}, column), element("dd", {}, short(text))]);
  byId("tip").replaceChildren(
    element("strong", {}, swatch(state.colourOfRow(row)), name),
    element("dl", {}, ...entries),
  );
}

/** Put the tip beside a position in a view, on whichever side has room. With no position, hide it. */
export function placeTip(view, position) {
  const tip = byId("tip");
  tip.hidden = !position;
  if (!position) return;
  const [x, y] = [position[0] + view.element.offsetLeft, position[1] + view.element.offsetTop];
  const { clientWidth, clientHeight } = tip.parentElement;
  const beside = (at, size, room) =>
    clamp(at + TIP_GAP + size <= room ? at + TIP_GAP : at - TIP_GAP - size, 0, room - size);
  tip.style.left = `${beside(x, tip.offsetWidth, clientWidth)}px`;
  tip.style.top = `${beside(y, tip.offsetHeight, clientHeight)}px`;
}

function patternOf(text) {
  return new RegExp(text.replaceAll(CELL_SEPARATOR, " ").replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");
}

/** Return the rows in which any cell holds the text, in upper or lower case. */
export function findRows(columns, count, text) {
  const isMatch = new Uint8Array(count);
  const pattern = patternOf(text);
  for (const { text: cells, starts } of columns) {
    let row = 0;
    while (pattern.test(cells)) {
      while (starts[row + 1] < pattern.lastIndex) row++;
      isMatch[row] = 1;
      pattern.lastIndex = starts[row + 1];
    }
  }
  const rows = [];
  for (let row = 0; row < count; row++) if (isMatch[row]) rows.push(row);
  return rows;
}

/** List the first of the `state.matches`. `choose` is called with the row that was clicked. */
export function listMatches(state, text, choose) {
  const rows = state.matches;
  byId("match-count").hidden = byId("matches").hidden = !rows;
  if (!rows) return;
  const listed = rows.slice(0, MAX_LISTED_MATCHES);
  const part = listed.length < rows.length ? `; the first ${listed.length} are listed` : "";
  byId("match-count").textContent = `${counted(rows.length, "row matches", "rows match")}${part}`;
  const pattern = patternOf(text);
  const item = (row) => {
    const cell = state.columns.map((column) => column.cell(row)).find((own) => own.search(pattern) >= 0);
    const start = Math.max(cell.search(pattern) - MATCH_CONTEXT, 0);
    const excerpt = `${start ? "…" : ""}${cell.slice(start, start + MAX_TIP_CELL)}`;
    return element(
      "li",
      {},
      element("button", { type: "button", onclick: () => choose(row) }, swatch(state.colourOfRow(row)), excerpt),
    );
  };
  byId("matches").replaceChildren(...listed.map(item));
}
