// The saved picture: the views as they stand, under a caption, and beside the card of a pinned row.

import { entriesOfRow, headingOfRow, sharingOfRow, shortened } from "./card.js";
import { counted, element } from "./format.js";
import { FAINT, INK, LINE_HEIGHT, wrapText, write } from "./paint.js";
import { download } from "./save.js";

// A picture covers a slide of this many pixels, and has at least this many for each of the page's.
const SLIDE = { width: 1920, height: 1080 };
const MIN_PICTURE_RATIO = 2;
// Safari makes no larger canvas.
const MAX_PICTURE_PIXELS = 16e6;
const PICTURE_CARD_WIDTH = 280;
const PADDING = 10;

function linesOfText(pen, text, width, style) {
  return wrapText(pen, text, width, style.weight).map((line) => ({ text: line, style }));
}

/** The lines of the pinned row's card. The columns that `height` has no room for are counted. */
function cardLines(pen, state, view, height) {
  const row = state.shownRow;
  const wrap = (text, style) => linesOfText(pen, text, PICTURE_CARD_WIDTH - 2 * PADDING, style);
  const where = view.screenOfRow(row) ? "circled" : "out of view";
  const lines = wrap(`${headingOfRow(state, row)} (${where})`, { colour: INK, weight: 600 });
  if (sharingOfRow(view, row)) lines.push(...wrap(sharingOfRow(view, row), { colour: FAINT }));
  const entries = entriesOfRow(state, row).filter(([, text]) => text.trim());
  for (const [number, [name, text]] of entries.entries()) {
    const own = wrap(`${name}: ${shortened(text)}`, { colour: INK });
    if (LINE_HEIGHT * (lines.length + own.length + 1) > height) {
      return [...lines, ...wrap(`and ${counted(entries.length - number, "more column")}`, { colour: FAINT })];
    }
    lines.push(...own);
  }
  return lines;
}

function writeLines(pen, lines, x, top) {
  lines.forEach(({ text, style }, number) => {
    write(pen, text, x, top + LINE_HEIGHT * (number + 0.5), { align: "left", ...style });
  });
}

function blankPen(width, height, ratio) {
  const canvas = element("canvas", { width: Math.ceil(width * ratio), height: Math.ceil(height * ratio) });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(ratio, ratio);
  return pen;
}

/** `cardView` is the view in which a row was pinned, if any was. */
export function savePicture(state, views, cardView, title, notes) {
  const { clientWidth: viewsWidth, clientHeight: viewsHeight } = views[0].element.parentElement;
  const measuringPen = views[0].pen;
  const width = viewsWidth + (cardView ? PICTURE_CARD_WIDTH : 0);
  const caption = [
    ...linesOfText(measuringPen, title, width - 2 * PADDING, { colour: INK, weight: 600 }),
    ...linesOfText(measuringPen, notes.join(" "), width - 2 * PADDING, { colour: FAINT }),
  ];
  const top = LINE_HEIGHT * caption.length + 2 * PADDING;
  const height = top + viewsHeight;
  const wanted = Math.max(SLIDE.width / width, SLIDE.height / height, MIN_PICTURE_RATIO);
  const ratio = Math.min(wanted, Math.sqrt(MAX_PICTURE_PIXELS / (width * height)));

  const pen = blankPen(width, height, ratio);
  writeLines(pen, caption, PADDING, PADDING);
  // Each view is drawn anew at the picture's resolution, since its own canvas would only blur.
  for (const view of views) {
    const own = blankPen(view.width, view.height, ratio);
    view.paint(own, false);
    pen.drawImage(own.canvas, view.element.offsetLeft, view.element.offsetTop + top, view.width, view.height);
  }
  if (cardView) writeLines(pen, cardLines(pen, state, cardView, viewsHeight), viewsWidth + PADDING, top);
  pen.canvas.toBlob((blob) => download(blob, "clusters.png"));
}
