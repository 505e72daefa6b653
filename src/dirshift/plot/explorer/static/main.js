// Loads the data, and connects the controls to the views.

import { ClusterTable } from "./clusters.js";
import { Flat } from "./flat.js";
import { byId, counted, element } from "./format.js";
import { listenToGestures } from "./gestures.js";
import { Globe } from "./globe.js";
import { fillTip, findRows, listMatches, placeTip } from "./rows.js";
import { saveLabels, savePicture } from "./save.js";
import { State } from "./state.js";
import { unpackCoasts, unpackColumn, unpackCoordinate, unpackIntegers, unpackSteps } from "./unpack.js";

const SEARCH_DELAY_MILLISECONDS = 150;

class Explorer {
  constructor(data, state, views) {
    Object.assign(this, { title: data.title, state, views, pinnedRow: -1, tipView: views[0] });
    this.table = new ClusterTable(data.clusters, state, (group) => this.choose(group));
    this.backgroundCount = state.allLabels.reduce((count, label) => count + (label < 0), 0);
    state.afterDrawing = (view) => {
      if (view === this.tipView) placeTip(view, state.shownRow >= 0 && view.screenOfRow(state.shownRow));
    };
    byId("panes").classList.toggle(
      "stacked",
      data.panes.some(({ name }) => name === "Timeline"),
    );
    byId("panes").append(...views.map((view) => view.element));
    byId("notes").append(...data.notes.map((note) => element("p", {}, note)));
    this.listen();
    this.showLevel();
  }

  listen() {
    const { state, views } = this;
    for (const view of views) {
      listenToGestures(view, { hover: (row) => this.hover(row, view), pick: (row) => this.pin(row, view) });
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
      savePicture(views, [this.title, this.summary].filter(Boolean).join(": "));
    });
    document.addEventListener("keydown", (event) => this.runShortcut(event));
  }

  runShortcut(event) {
    // These keys belong to the browser, or to an input method that is composing text.
    if (event.ctrlKey || event.metaKey || event.isComposing) return;
    const isTyping = event.target === byId("search");
    if (event.key === "Escape") this.clear();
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
    return `${counted(level.groups.length, "cluster")} in ${counted(allLabels.length, "row")}${background}`;
  }

  showLevel() {
    byId("summary").textContent = this.summary;
    byId("level-count").value = this.state.level.groups.length;
    this.table.showLevel();
    this.refresh();
  }

  refresh() {
    const { state } = this;
    state.recolour();
    this.table.showSelection();
    listMatches(state, this.sought, (row) => this.flyToRow(row));
    if (state.shownRow >= 0) fillTip(state, state.shownRow);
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
    state.matches = this.sought ? findRows(state.columns, state.rowCount, this.sought) : null;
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

  hover(row, view) {
    if (row >= 0) this.show(row, view);
    else this.show(this.pinnedRow, this.pinnedView ?? view);
  }

  /** Keep showing a row after the pointer has left it. */
  pin(row, view) {
    Object.assign(this, { pinnedRow: row, pinnedView: view });
    this.show(row, view);
  }

  show(row, view) {
    if (row === this.state.shownRow && view === this.tipView) return;
    this.state.shownRow = row;
    this.tipView = view;
    if (row >= 0) fillTip(this.state, row);
    for (const own of this.views) own.redraw();
  }

  clear() {
    byId("search").value = "";
    this.state.selected = null;
    this.pin(-1, this.views[0]);
    this.search();
  }
}

async function loadView(pane, state) {
  const points = await Promise.all(pane.points.map(unpackCoordinate));
  pane.dotSizes &&= await unpackIntegers(pane.dotSizes);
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
