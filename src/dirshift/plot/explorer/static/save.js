// Saving the labels.

import { element } from "./format.js";

const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;
// As in -20:15:00, -20°15′ and -1,5, and dashes for no value.
const COORDINATE = /^([+-]\d+([:\s°'′dhm]+\d+){0,2}([.,]\d*)?[°'"′″s]?|-+)$/;
const LINES_PER_PART = 10000;
const DOWNLOAD_MILLISECONDS = 60000;

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

/** An apostrophe goes before text that a spreadsheet would run as a formula. */
function csvCell(text) {
  const safe =
    /^\s*[=+@-]/.test(text) && ![PLAIN_NUMBER, COORDINATE].some((harmless) => harmless.test(text.trim()))
      ? `'${text}`
      : text;
  // Where a spreadsheet splits at semicolons or tabs, quotes keep a formula from starting after one.
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function freeName(name, taken) {
  let free = name;
  for (let number = 2; taken.includes(free); number++) free = `${name}_${number}`;
  return free;
}

/** Save a line for each clustered row. A page that holds only a sample of the cells saves none. */
export function saveLabels(state) {
  const { allLabels, rowNumbers, level } = state;
  const columns = state.rowCount === allLabels.length ? state.columns : [];
  const names = columns.map(({ name }) => name);
  const line = (cells) => `${cells.map(csvCell).join(",")}\r\n`;
  // The byte order mark tells Excel that this is UTF-8.
  const parts = ["\ufeff", line([freeName("row", names), ...names, freeName("cluster", names)])];
  let lines = [];
  allLabels.forEach((cluster, row) => {
    const label = cluster < 0 ? -1 : level.labelOf[cluster];
    lines.push(line([String(rowNumbers[row]), ...columns.map((column) => column.cell(row)), String(label)]));
    if (lines.length < LINES_PER_PART) return;
    parts.push(lines.join(""));
    lines = [];
  });
  download(new Blob([...parts, ...lines], { type: "text/csv" }), `labels-${level.groups.length}-clusters.csv`);
}
