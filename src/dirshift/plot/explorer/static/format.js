// Numbers as text, and text as elements.

export function counted(count, one, many = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

export function withMinus(text) {
  return text.replace("-", "−");
}

/** Write a multiple of `step` with as many decimals as that needs. */
export function atStep(value, step) {
  const decimals = Math.min(Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)), 20);
  return withMinus(String(Number(value.toFixed(decimals))));
}

/** The smallest of 1, 2 and 5 times a power of ten that is at least `size`. */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((multiple) => multiple * power >= size * (1 - 1e-9));
}

/** The same for angles in degrees, whose large steps divide a right angle. */
export function roundDegrees(size) {
  return size <= 10 ? roundStep(size) : ([15, 30, 45, 90, 180].find((step) => step >= size) ?? 360);
}

export function multiplesWithin(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.max(Math.floor(high / step) - first + 1, 0) }, (_, i) => (first + i) * step);
}

export function wrapped(value, start, period) {
  return value - period * Math.floor((value - start) / period);
}

export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** Strings among the children become text nodes, so no user's text is ever read as HTML. */
export function element(tag, { onclick, ...properties }, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  // Unlike a listener, an `on...` property cancels the event whenever its function returns false.
  if (onclick) node.addEventListener("click", onclick);
  node.append(...children);
  return node;
}

export function swatch(colour) {
  const node = element("span", { className: "swatch" });
  node.style.background = colour;
  return node;
}

export function byId(id) {
  return document.getElementById(id);
}
