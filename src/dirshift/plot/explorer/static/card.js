// The card of a row. Under the pointer it is brief. Once pinned it has every column, and can be scrolled and copied.

import { byId, clamp, counted, element, swatch } from "./format.js";

const MAX_BRIEF_COLUMNS = 12;
const MAX_BRIEF_CELL = 200;
// In pixels: from the dot to the card, and the room that the card leaves for a view's buttons.
const CARD_GAP = 14;
const CONTROLS_ROOM = 46;

export function headingOfRow(state, row) {
  return `Row ${state.rowNumber(row)}: ${state.clusterNameOfRow(row)}`;
}

/** The name and the text of each column. */
export function entriesOfRow(state, row) {
  return state.columns.map((column) => [column.name, column.cell(row)]);
}

/** Say how many rows share a row's dot in a view, if any do. */
export function sharingOfRow(view, row) {
  const count = view.duplicates.countAt(row);
  return count > 1 ? `${counted(count, "row")} share this dot` : "";
}

export function shortened(text) {
  return text.length > MAX_BRIEF_CELL ? `${text.slice(0, MAX_BRIEF_CELL)}…` : text;
}

export class Card {
  /** `pin` is called with the row to pin in place of the card's own, or with -1 to close it. */
  constructor(state, pin) {
    Object.assign(this, { state, element: byId("tip") });
    byId("close-card").addEventListener("click", () => pin(-1));
    byId("copy-row").addEventListener("click", () => this.copy());
    byId("previous-row").addEventListener("click", () => pin(this.neighbour(-1)));
    byId("next-row").addEventListener("click", () => pin(this.neighbour(1)));
  }

  /** Show the `state.shownRow`, beside its dot in a view. */
  fill(view) {
    const { state } = this;
    const { shownRow: row, isPinned } = state;
    const hadFocus = this.element.contains(document.activeElement);
    this.view = view;
    this.element.hidden = row < 0;
    if (row < 0 && hadFocus) view.canvas.focus();
    if (row < 0) return;
    const entries = entriesOfRow(state, row);
    const filled = entries.filter(([, text]) => text.trim());
    const brief = filled.slice(0, MAX_BRIEF_COLUMNS).map(([name, text]) => [name, shortened(text)]);
    if (filled.length > brief.length) brief.push(["", `Click for all ${entries.length} columns`]);
    const terms = (isPinned ? entries : brief).flatMap(([name, text]) => [
      element("dt", {}, name),
      element("dd", {}, text),
    ]);
    this.element.classList.toggle("pinned", isPinned);
    byId("row-name").replaceChildren(swatch(state.colourOfRow(row)), headingOfRow(state, row));
    byId("row-cells").replaceChildren(...terms);
    byId("sharing-count").textContent = sharingOfRow(view, row);
    byId("sharing").hidden = view.duplicates.countAt(row) === 1;
    byId("copy-row").textContent = "Copy";
    this.place();
  }

  /** The next or the previous of the rows that share the dot. */
  neighbour(step) {
    const rows = this.view.duplicates.rowsAt(this.state.shownRow);
    return rows.at((rows.indexOf(this.state.shownRow) + step) % rows.length);
  }

  /** Copy a line for each column. A notebook's frame may not use `navigator.clipboard`, but may copy a selection. */
  copy() {
    const lines = entriesOfRow(this.state, this.state.shownRow).map((entry) => entry.join("\t"));
    const fillClipboard = (event) => {
      event.clipboardData.setData("text/plain", lines.join("\n"));
      event.preventDefault();
    };
    getSelection().selectAllChildren(byId("row-cells"));
    document.addEventListener("copy", fillClipboard);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fillClipboard);
    if (isCopied) getSelection().removeAllRanges();
    byId("copy-row").textContent = isCopied ? "Copied" : "Selected";
    byId("copy-row").focus();
  }

  /** Put the card beside its dot, or else above or below it. If the dot is out of view, it goes in a corner. */
  place() {
    const { element: card, view, state } = this;
    if (state.shownRow < 0) return;
    const { clientWidth, clientHeight: height } = card.parentElement;
    const width = clientWidth - CONTROLS_ROOM;
    const position = view.screenOfRow(state.shownRow);
    const [x, y] = position
      ? [position[0] + view.element.offsetLeft, position[1] + view.element.offsetTop]
      : [0, height];
    const beside = (at, size, room) =>
      clamp(at + CARD_GAP + size <= room ? at + CARD_GAP : at - CARD_GAP - size, 0, room - size);
    card.style.maxWidth = `min(var(--card-width), ${width}px)`;
    const fitsBeside = Math.max(x, width - x) >= card.offsetWidth + CARD_GAP;
    card.style.maxHeight = `${fitsBeside ? height : Math.max(y, height - y) - CARD_GAP}px`;
    card.style.left = `${beside(x, card.offsetWidth, width)}px`;
    card.style.top = `${beside(y, card.offsetHeight, height)}px`;
  }
}
