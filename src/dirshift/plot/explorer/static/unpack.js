// Undoes packing.py.

export const CELL_SEPARATOR = "\0";
export const DEGREE = Math.PI / 180;

async function unpackBytes(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export async function unpackIntegers(text) {
  const bytes = await unpackBytes(text);
  const n = bytes.length / 4;
  const values = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    values[i] = bytes[i] | (bytes[n + i] << 8) | (bytes[2 * n + i] << 16) | (bytes[3 * n + i] << 24);
  }
  return values;
}

/** Integers that were packed as the steps between them. */
export async function unpackSteps(text) {
  const values = await unpackIntegers(text);
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values;
}

export async function unpackCoordinate({ low, step, counts }) {
  const integers = await unpackIntegers(counts);
  const values = new Float64Array(integers.length);
  for (let i = 0; i < values.length; i++) values[i] = low + step * (integers[i] >>> 0);
  return values;
}

/** Where each cell of a column's text starts, and where one more would. */
export function cellStarts(text, count) {
  const starts = new Uint32Array(count + 1);
  for (let i = 0; i < count; i++) starts[i + 1] = text.indexOf(CELL_SEPARATOR, starts[i]) + 1;
  return starts;
}

/** A column stays one string, which is far smaller than a million, and can be searched at once. */
export async function unpackColumn({ name, cells }, count) {
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(await unpackBytes(cells)) + CELL_SEPARATOR;
  const starts = cellStarts(text, count);
  return { name, text, cell: (row) => text.slice(starts[row], starts[row + 1] - 1) };
}

export function fromLonLat(lon, lat) {
  const across = Math.cos(lat * DEGREE);
  return [across * Math.cos(lon * DEGREE), across * Math.sin(lon * DEGREE), Math.sin(lat * DEGREE)];
}

/** The unit vectors of all lines in one array, and the number of points in each line. */
export async function unpackCoasts(packed) {
  const [lon, lat] = await Promise.all([packed.lon, packed.lat].map(unpackSteps));
  const points = new Float32Array(3 * lon.length);
  for (let i = 0; i < lon.length; i++) points.set(fromLonLat(lon[i] * packed.step, lat[i] * packed.step), 3 * i);
  return { points, lengths: await unpackIntegers(packed.lengths) };
}
