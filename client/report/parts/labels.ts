// Names beside the points of a plot, placed so that none covers another. All measures are in pixels.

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
const GAPS = [8, 20, 34, 50];
const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
  [0.8, 0.8],
  [0.8, -0.8],
  [-0.8, 0.8],
  [-0.8, -0.8],
];

const stroke = ({ x, y }: Pixel): Box => ({ x, y, width: 2, height: 2 });

const overlap = (a: Box, b: Box) =>
  2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;

const contains = (outer: Box, inner: Box) =>
  2 * Math.abs(outer.x - inner.x) <= outer.width - inner.width &&
  2 * Math.abs(outer.y - inner.y) <= outer.height - inner.height;

/** Points a few pixels apart along a line, for names to keep clear of. */
export const along = (line: readonly Pixel[]): Pixel[] =>
  line.slice(1).flatMap((to, i) => {
    const from = line[i];
    const steps = Math.min(100, Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / 6));
    const at = (share: number) => ({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
    return Array.from({ length: steps }, (_, step) => at(step / steps));
  });

/**
 * The centre of each name and the end of its joining line, or undefined where there is no room.
 * `names` are boxes centred on their points, the most important first.
 * A name stays near its point, off the lines, and is joined to it past no other point or name, as far as it can.
 */
export function placeLabels(names: readonly Box[], dots: readonly Pixel[], lines: readonly Pixel[], frame: Box) {
  const taken: Box[] = dots.map((dot) => ({ ...dot, width: DOT, height: DOT }));
  const strokes = lines.map(stroke);
  return names.map((name) => {
    const free = GAPS.flatMap((gap) =>
      DIRECTIONS.map(([right, down]) => {
        const edge = { x: name.x + right * gap, y: name.y + down * gap };
        const x = edge.x + (Math.sign(right) * name.width) / 2;
        const y = edge.y + (Math.sign(down) * name.height) / 2;
        return { ...name, x, y, gap, joinAt: gap > GAPS[0] ? edge : undefined };
      }),
    ).filter((box) => contains(frame, box) && !taken.some((other) => overlap(box, other)));
    const others = taken.filter((box) => box.x !== name.x || box.y !== name.y);
    const costs = free.map((box) => {
      const join = box.joinAt ? along([name, box.joinAt]).map(stroke) : [];
      const covered = strokes.filter((each) => overlap(box, each)).length;
      const crossesOther = join.some((each) => others.some((other) => overlap(each, other)));
      return box.gap + (covered > 0 ? 12 + 4 * covered : 0) + (crossesOther ? 45 : 0);
    });
    const place = free.at(costs.indexOf(Math.min(...costs)));
    if (place?.joinAt) strokes.push(...along([name, place.joinAt]).map(stroke));
    if (place) taken.push(place);
    return place;
  });
}
