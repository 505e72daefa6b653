// The search of the user's own columns, and the list of its matches.

import { byId, counted, element, swatch } from "./format.js";
import { CELL_SEPARATOR, cellStarts } from "./unpack.js";

const MATCHES_AT_A_TIME = 50;
// Number of characters that a listed match shows before the text that was sought, and in all.
const MATCH_CONTEXT = 15;
const MAX_EXCERPT = 400;
const SPACES_AND_ACCENTS = /[\u0300-\u036f]|\s/g;
// Letters that Unicode does not split into a plain letter and an accent.
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th", ς: "σ" };
const OTHER_LETTERS = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "g");

/** Text as the search compares it: without case, accents and spaces. */
function folded(text) {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(SPACES_AND_ACCENTS, "")
    .replaceAll("−", "-")
    .replace(OTHER_LETTERS, (letter) => PLAIN_LETTERS[letter]);
}

export function queryOf(typed) {
  return folded(typed.replaceAll(CELL_SEPARATOR, ""));
}

/** A number after a letter may be padded with zeros, so that "NGC 224" finds NGC0224. */
function patternOf(query, flags) {
  return new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/[a-z](?=\d)/g, "$&0*"), flags);
}

function foldedColumn({ text }, count) {
  const cells = folded(text);
  return { cells, starts: cellStarts(cells, count) };
}

/** Return the rows in which any cell holds the query. */
export function findRows(columns, count, query) {
  const isMatch = new Uint8Array(count);
  for (const column of columns) {
    column.folded ??= foldedColumn(column, count);
    const { cells, starts } = column.folded;
    let row = 0;
    const pattern = patternOf(query, "g");
    for (let match = pattern.exec(cells); match; match = pattern.exec(cells)) {
      while (starts[row + 1] <= match.index) row++;
      isMatch[row] = 1;
      pattern.lastIndex = starts[row + 1];
    }
  }
  const rows = [];
  for (let row = 0; row < count; row++) if (isMatch[row]) rows.push(row);
  return rows;
}

/** The part of a cell that begins shortly before the query. */
function excerptOf(cell, query) {
  const letters = [...cell];
  let position = 0;
  const offset = folded(cell).search(patternOf(query));
  for (let before = offset; before > 0; position++) before -= folded(letters[position]).length;
  const start = Math.max(position - MATCH_CONTEXT, 0);
  return `${start ? "…" : ""}${letters.slice(start, start + MAX_EXCERPT).join("")}`;
}

export class MatchList {
  /** `choose` is called with the row that was clicked. */
  constructor(state, choose) {
    Object.assign(this, { state, choose, shown: MATCHES_AT_A_TIME });
  }

  /** List the first of the `state.matches`. */
  fill() {
    const { matches, query } = this.state;
    if (query !== this.query) Object.assign(this, { query, shown: MATCHES_AT_A_TIME });
    byId("match-count").hidden = byId("matches").hidden = !matches;
    if (!matches) return;
    const items = matches.slice(0, this.shown).map((row) => this.buttonOf(row));
    const isPart = items.length < matches.length;
    const part = isPart ? `; the first ${items.length.toLocaleString("en")} are listed` : "";
    byId("match-count").textContent = `${counted(matches.length, "row matches", "rows match")}${part}`;
    if (isPart) items.push(element("button", { type: "button", onclick: () => this.showMore() }, "List more matches"));
    byId("matches").replaceChildren(...items.map((item) => element("li", {}, item)));
  }

  showMore() {
    const firstNew = this.shown;
    this.shown += MATCHES_AT_A_TIME;
    this.fill();
    byId("matches").querySelectorAll("button")[firstNew].focus();
  }

  buttonOf(row) {
    const { state, query } = this;
    const cell = state.columns.map((column) => column.cell(row)).find((own) => patternOf(query).test(folded(own)));
    return element(
      "button",
      { type: "button", onclick: () => this.choose(row) },
      element("span", { className: "excerpt" }, excerptOf(cell, query)),
      element("span", {}, swatch(state.colourOfRow(row)), state.clusterNameOfRow(row)),
    );
  }
}
