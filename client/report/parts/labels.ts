// Names beside the points of a plot, placed so that none covers another or stands beside another's point.
// All measures are in pixels.

export interface Pixel {
  x: number;
  y: number;
}

interface Box extends Pixel {
  width: number;
  height: number;
}

const DOT = 12;
/** The gaps between a point and its name, from the best. Past the first, a line must join the two. */
const GAPS = [8, 20, 34, 50, 70, 95];
/** Another's point must be this far from a name, so that the name's own is plainly the nearest. */
const CLEARANCE = 14;
const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
  [0.7, 0.7],
  [0.7, -0.7],
  [-0.7, 0.7],
  [-0.7, -0.7],
];

const square = ({ x, y }: Pixel, side: number): Box => ({ x, y, width: side, height: side });

const overlap = (a: Box, b: Box) =>
  2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;

const contains = (outer: Box, inner: Box) =>
  2 * Math.abs(outer.x - inner.x) <= outer.width - inner.width &&
  2 * Math.abs(outer.y - inner.y) <= outer.height - inner.height;

export const distance = (from: Pixel, { x, y, width = 0, height = 0 }: Pixel & Partial<Box>): number =>
  Math.hypot(Math.max(0, Math.abs(from.x - x) - width / 2), Math.max(0, Math.abs(from.y - y) - height / 2));

/** Points a few pixels apart along a line, for names to keep clear of. */
export const along = (line: readonly Pixel[]): Pixel[] =>
  line.slice(1).flatMap((to, i) => {
    const from = line[i];
    const steps = Math.min(100, Math.ceil(distance(from, to) / 6));
    const at = (share: number) => ({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
    return Array.from({ length: steps }, (_, step) => at(step / steps));
  });

/** A box centred on its point, and the points that it must not be taken to name. */
export interface Name extends Box {
  others: readonly Pixel[];
}

/**
 * The centre of each name and the end of its joining line, or undefined where there is no room.
 * The most important name comes first. It stays near its point and off the `lines`, as far as it can.
 */
export function placeLabels(names: readonly Name[], lines: readonly Pixel[], frame: Box) {
  const taken: Box[] = [];
  const joins: Box[] = [];
  const strokes = lines.map((pixel) => square(pixel, 2));
  const hits = (box: Box, all: readonly Box[]) => all.filter((other) => overlap(box, other)).length;
  return names.map((name) => {
    const dots = name.others.map((dot) => square(dot, DOT / 2));
    const free = GAPS.flatMap((gap) =>
      DIRECTIONS.map(([right, down]) => {
        const edge = { x: name.x + right * gap, y: name.y + down * gap };
        const x = edge.x + (Math.sign(right) * name.width) / 2;
        const y = edge.y + (Math.sign(down) * name.height) / 2;
        const joinAt = gap > GAPS[0] ? edge : undefined;
        return { ...name, x, y, gap, joinAt, join: joinAt ? along([name, joinAt]).map((at) => square(at, 3)) : [] };
      }),
    ).filter(
      (box) =>
        contains(frame, box) &&
        hits(box, taken) + hits(box, joins) === 0 &&
        name.others.every((dot) => distance(dot, box) >= CLEARANCE) &&
        box.join.every((step) => hits(step, taken) === 0),
    );
    const costs = free.map((box) => {
      const covered = hits(box, strokes);
      const passesOther = box.join.slice(1).some((step) => hits(step, dots) > 0);
      return box.gap + (covered > 0 ? 12 + 4 * covered : 0) + (passesOther ? 100 : 0);
    });
    const place = free.at(costs.indexOf(Math.min(...costs)));
    if (place) taken.push(place);
    joins.push(...(place?.join ?? []));
    return place;
  });
}
