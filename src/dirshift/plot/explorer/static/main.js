// Loads the data, and connects the controls to the views.

import { Card } from "./card.js";
import { Chart } from "./chart.js";
import { ClusterTable } from "./clusters.js";
import { Dial } from "./dial.js";
import { Flat } from "./flat.js";
import { byId, counted, element } from "./format.js";
import { listenToGestures } from "./gestures.js";
import { Globe } from "./globe.js";
import { savePicture } from "./picture.js";
import { saveLabels } from "./save.js";
import { findRows, MatchList, queryOf } from "./search.js";
import { State } from "./state.js";
import { unpackCoasts, unpackColumn, unpackCoordinate, unpackIntegers, unpackSteps } from "./unpack.js";

const SEARCH_DELAY_MILLISECONDS = 150;

class Explorer {
  constructor(data, state, views) {
    Object.assign(this, { title: data.title, caveats: data.caveats, notes: data.notes, state, views });
    this.table = new ClusterTable(data.clusters, state, (group) => this.choose(group));
    this.matchList = new MatchList(state, (row) => this.flyToRow(row));
    this.card = new Card(state, (row) => this.pin(row, this.card.view));
    this.card.fill(views[0]);
    this.backgroundCount = state.allLabels.reduce((count, label) => count + (label < 0), 0);
    state.afterDrawing = (view) => {
      if (view === this.card.view) this.card.place();
    };
    byId("panes").classList.toggle(
      "stacked",
      data.panes.some(({ name }) => name === "Timeline"),
    );
    byId("panes").append(...views.map((view) => view.element));
    this.listen();
    this.showLevel();
  }

  listen() {
    const { state, views } = this;
    for (const view of views) {
      listenToGestures(view, {
        hover: (row) => this.hover(row, view),
        pick: (row) => this.pin(row, view),
        choose: (group) => this.choose(group),
      });
    }
    const count = state.clusters.table.length;
    byId("hierarchy").hidden = !state.clusters.merges?.length;
    Object.assign(byId("level"), { max: count, value: count }).addEventListener("input", (event) => {
      state.setLevel(event.target.valueAsNumber);
      this.showLevel();
    });
    byId("search").hidden = !state.columns.length;
    byId("search").addEventListener("input", () => {
      clearTimeout(this.pendingSearch);
      this.pendingSearch = setTimeout(() => this.search(), SEARCH_DELAY_MILLISECONDS);
    });
    byId("save-labels").addEventListener("click", () => saveLabels(state));
    byId("save-picture").addEventListener("click", () => {
      const title = [this.title, this.summary].filter(Boolean).join(": ");
      savePicture(state, views, state.isPinned && this.card.view, title, this.allNotes);
    });
    document.addEventListener("keydown", (event) => this.runShortcut(event));
  }

  runShortcut(event) {
    // These keys belong to the browser, or to an input method that is composing text.
    if (event.ctrlKey || event.metaKey || event.isComposing) return;
    const isTyping = event.target === byId("search");
    const isOnCard = this.card.element.contains(event.target);
    if (event.key === "Escape" && isOnCard) this.pin(-1, this.card.view);
    if (event.key === "Escape" && !isOnCard) this.clear();
    if (event.key === "Enter" && isTyping) this.flyToMatches();
    if (event.key === "/" && !isTyping && !byId("search").hidden) {
      event.preventDefault(); // or the slash would be typed into the box
      byId("search").focus();
    }
  }

  get summary() {
    const { level, allLabels } = this.state;
    const background = this.backgroundCount
      ? `; ${this.backgroundCount.toLocaleString("en")} are background (grey)`
      : "";
    return `${counted(level.groups.length, "cluster")} in ${counted(allLabels.length, "row")}${background}${this.fading}`;
  }

  /** What the pale colours mean, while there are any. */
  get fading() {
    const { selected, matches } = this.state;
    if (matches) return `. Rows that do not match “${this.sought}” are pale.`;
    return selected ? `. Cluster ${selected.label} is selected, and the other rows are pale.` : "";
  }

  /** The caveats are about the clusters as they were found, which the slider may have merged. */
  get allNotes() {
    const { level, clusters } = this.state;
    const preface = level.groups.length < clusters.table.length ? "Before merging: " : "";
    return [...(this.caveats.length ? [preface + this.caveats.join(" ")] : []), ...this.notes];
  }

  showLevel() {
    byId("notes").replaceChildren(...this.allNotes.map((note) => element("p", {}, note)));
    byId("level-count").value = this.state.level.groups.length;
    this.table.showLevel();
    this.refresh();
  }

  refresh() {
    const { state } = this;
    state.recolour();
    this.table.showSelection();
    this.matchList.fill();
    this.card.fill(this.card.view);
    if (byId("summary").textContent !== this.summary) byId("summary").textContent = this.summary;
    for (const view of this.views) view.redraw();
  }

  /** Select a group and fly to it, or let it go if it was selected. */
  choose(group) {
    const { state } = this;
    const wasSelected = group === state.selected;
    this.clear();
    if (wasSelected) return;
    state.selected = group;
    this.refresh();
    const rows = state.rowsOf(group);
    if (rows.length) for (const view of this.views) view.flyToRows(rows, view.pane.modes[group.leader]);
    byId("panes").scrollIntoView({ block: "nearest" });
  }

  search() {
    const { state } = this;
    clearTimeout(this.pendingSearch);
    this.sought = byId("search").value.trim();
    state.query = queryOf(this.sought);
    state.matches = state.query ? findRows(state.columns, state.rowCount, state.query) : null;
    if (state.matches) state.selected = null;
    this.refresh();
  }

  flyToMatches() {
    this.search();
    const rows = this.state.matches ?? [];
    if (rows.length === 1) this.flyToRow(rows[0]);
    else if (rows.length) for (const view of this.views) view.flyToRows(rows);
  }

  /** Show a row with the rest of its cluster around it. */
  flyToRow(row) {
    const group = this.state.groupOfRow(row);
    for (const view of this.views) {
      const position = view.positionOfRow(row);
      if (group) view.flyToRows(this.state.rowsOf(group), position);
      else view.flyTo(view.centredOn(position));
    }
    this.pin(row, this.views[0]);
    byId("panes").scrollIntoView({ block: "nearest" });
  }

  /** A pinned card stays, or the pointer could not cross other rows to reach it. */
  hover(row, view) {
    const isShown = row === this.state.shownRow && view === this.card.view;
    if (!this.state.isPinned && !isShown) this.show(row, view);
  }

  /** Keep showing a row after the pointer has left it. */
  pin(row, view) {
    this.state.isPinned = row >= 0;
    this.show(row, view);
  }

  show(row, view) {
    this.state.shownRow = row;
    this.card.fill(view);
    for (const own of this.views) own.redraw();
  }

  clear() {
    byId("search").value = "";
    this.state.selected = null;
    this.pin(-1, this.card.view);
    this.search();
  }
}

async function loadView(pane, state) {
  const points = await Promise.all(pane.points.map(unpackCoordinate));
  pane.duplicateOffsets = await unpackIntegers(pane.duplicateOffsets);
  if (pane.axes) return new Chart(pane, points, state);
  if (pane.dials) return new Dial(pane, points, state);
  if (pane.kind === "flat") return new Flat(pane, points, state);
  return new Globe(pane, points, state, await Promise.all(pane.coasts.map(unpackCoasts)));
}

async function load() {
  const data = JSON.parse(byId("data").textContent);
  byId("data").remove();
  const [rowNumbers, drawn] = await Promise.all([data.rowNumberSteps, data.drawnSteps].map(unpackSteps));
  const columns = await Promise.all(data.columns.map((column) => unpackColumn(column, drawn.length)));
  const state = new State(data.clusters, await unpackIntegers(data.labels), rowNumbers, drawn, columns);
  return new Explorer(data, state, await Promise.all(data.panes.map((pane) => loadView(pane, state))));
}

await load();
