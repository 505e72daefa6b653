// Mouse, touch and keyboard, turned into a view's moves.

const KEY_PIXELS = 60;
export const ZOOM_STEP = 1.6;
const ZOOM_PER_WHEEL_PIXEL = 0.003;
const PIXELS_PER_WHEEL_LINE = 30;
// A press that moves less is a click.
const CLICK_PIXELS = 5;
const HOVER_RADIUS = 8;
const TOUCH_RADIUS = 20;
// A mode's mark is small, and rows lie all around it.
const MODE_CLICK_RADIUS = 7;
const MODE_TOUCH_RADIUS = 14;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };
const VERTICAL_ZOOM_KEYS = { ArrowUp: ZOOM_STEP, ArrowDown: 1 / ZOOM_STEP };

/** `hover` and `pick` are called with a row, or with -1 for none. `choose` is called with a group. */
export function listenToGestures(view, { hover, pick, choose }) {
  const { canvas } = view;
  const pointers = new Map();
  let travelled = 0;
  const positionOf = (event) => [event.offsetX, event.offsetY];

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Number.POSITIVE_INFINITY : 0;
    pointers.set(event.pointerId, positionOf(event));
  });

  canvas.addEventListener("pointermove", (event) => {
    const position = positionOf(event);
    const before = pointers.get(event.pointerId);
    if (!before) {
      canvas.classList.toggle("over-mode", Boolean(view.modeNear(position, MODE_CLICK_RADIUS)));
      return hover(view.rowNear(position, HOVER_RADIUS));
    }
    pointers.set(event.pointerId, position);
    const [dx, dy] = [position[0] - before[0], position[1] - before[1]];
    travelled += Math.hypot(dx, dy);
    view.move(() => view.pan(dx / pointers.size, dy / pointers.size));
    if (pointers.size === 2) {
      const other = [...pointers.values()].find((own) => own !== position);
      const gap = ([x, y]) => Math.hypot(x - other[0], y - other[1]) + 1;
      view.move(() =>
        view.zoom(gap(position) / gap(before), (position[0] + other[0]) / 2, (position[1] + other[1]) / 2),
      );
    }
  });

  canvas.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId) || travelled >= CLICK_PIXELS) return;
    const isMouse = event.pointerType === "mouse";
    const group = view.modeNear(positionOf(event), isMouse ? MODE_CLICK_RADIUS : MODE_TOUCH_RADIUS);
    // Once its cluster is selected, a mode lets a click through to the row below it.
    if (group && group !== view.state.selected) choose(group);
    else pick(view.rowNear(positionOf(event), isMouse ? HOVER_RADIUS : TOUCH_RADIUS));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hover(-1));
  canvas.addEventListener("dblclick", (event) => view.move(() => view.zoom(ZOOM_STEP ** 2, ...positionOf(event))));

  const onWheel = (event) => {
    event.preventDefault();
    // With Shift, some systems report the wheel as turning sideways.
    const delta = event.deltaY || (event.shiftKey ? event.deltaX : 0);
    const pixels = delta * (event.deltaMode ? PIXELS_PER_WHEEL_LINE : 1);
    view.move(() => view.zoom(Math.exp(-ZOOM_PER_WHEEL_PIXEL * pixels), ...positionOf(event), event.shiftKey));
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  canvas.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.shiftKey && key in VERTICAL_ZOOM_KEYS) view.zoomAtMiddle(VERTICAL_ZOOM_KEYS[key], true);
    else if (key in ARROWS) view.move(() => view.pan(...ARROWS[key].map((sign) => sign * KEY_PIXELS)));
    else if (key in ZOOM_KEYS) view.zoomAtMiddle(ZOOM_KEYS[key]);
    else if (key === "0" || key === "Home") view.goHome();
    else if (key === "Enter") pick(view.rowNear(view.middle, Number.POSITIVE_INFINITY));
    else return;
    event.preventDefault();
  });
}
