import * as Plot from "@observablehq/plot";
import { brief } from "../../../server/src/contract/format.js";
import type { MethodResult, OptimizeResult, Projection, Projections } from "../../../server/src/contract/results.js";
import { sentences } from "../../../server/src/contract/wording.js";
import { type Column, figure, tabulate } from "../../../server/src/present/cells.js";
import { chosenPoint } from "../../../server/src/present/comparison.js";
import { pointName } from "../../../server/src/present/phrases.js";
import {
  comparedProjections,
  projectionSentences,
  projectionsOf,
  projectionsSection,
} from "../../../server/src/present/projection.js";
import { hasMixes, termsText } from "../../../server/src/present/side-by-side.js";
import { type Child, grid, h, menu, note, paragraph } from "../parts/dom.js";
import { type Captioned, chart, tableFigure } from "../parts/figure.js";
import { GREY, INK, type Key, PAPER } from "../parts/palette.js";
import { axis, moneyAxis, nameAxis, plot, stroked, tooltip } from "../parts/plot.js";
import { shown } from "../parts/text.js";
import { colorOf, methodKeys, methodWithKey } from "../selection.js";
import type { View } from "../view.js";

type Percentiles = Projection["percentiles"];

const LEVELS = ["5", "25", "50", "75", "95"] as const;
const HOLDING_ON: Key = { name: "Holding on", shape: "line", color: INK, dash: "4 3" };
const GOAL: Key = { name: "Goal", shape: "line", color: GREY };
const [MOST, HALF] = [0.18, 0.3];

const bandKeys = (color: string): Key[] => [
  { name: "Half of outcomes", shape: "band", color, opacity: MOST + HALF * (1 - MOST) },
  { name: "Nine in ten", shape: "band", color, opacity: MOST },
];

const amountsIn = (all: (Percentiles | undefined)[]) => all.flatMap((one) => Object.values(one ?? {}).flat());

/** What the amounts start from: the first median that is above zero. */
const startOf = (percentiles: Percentiles) => percentiles[50].find((amount) => amount > 0) ?? 1;

interface Fan extends Captioned {
  color: string;
  percentiles: Percentiles;
  holdingOn?: Percentiles;
  goal?: number | null;
  /** Nothing is paid out in year 0. */
  firstYear?: number;
  /** Further amounts for the axis to hold, so that fans side by side can be compared. */
  beside?: number[];
}

function fan(view: View, spec: Fan): Child {
  const { color, percentiles, holdingOn, goal = null, firstYear = 0, beside = [] } = spec;
  const years = [...percentiles[50].keys()].slice(firstYear);
  const amounts = [percentiles, holdingOn].flatMap((one) =>
    Object.values(one ?? {}).flatMap((all) => all.slice(firstYear)),
  );
  const { scale, name } = moneyAxis([...amounts, ...beside, ...(goal === null ? [] : [goal])], startOf(percentiles));
  const x = (year: number) => year;
  const at = (level: (typeof LEVELS)[number], of = percentiles) => years.map((year) => of[level][year]);
  const lines = (year: number) => [
    `Year ${year}`,
    ...LEVELS.toReversed().map((level) => `${level}th percentile ${shown(percentiles[level][year], "wealth")}`),
    holdingOn && `Median if holding on ${shown(holdingOn[50][year], "wealth")}`,
  ];
  const columns = (of: Percentiles | undefined, prefix: string) =>
    LEVELS.map((level): Column<number> => [`${prefix}${level}th percentile`, (t) => figure(of?.[level][t], "wealth")]);
  const median: Key = { name: "Median", shape: "line", color };
  return chart(view, {
    ...spec,
    sentences: [holdingOn && "For holding on, the thin lines hold nine outcomes in ten.", name],
    legend: [median, ...bandKeys(color), ...(holdingOn ? [HOLDING_ON] : []), ...(goal === null ? [] : [GOAL])],
    height: 230,
    draw: (size) =>
      plot(size, {
        marginTop: 10,
        x: { ...axis("Years from now", brief), nice: false, grid: false, interval: years.length < 12 ? 1 : undefined },
        y: scale(size.height - 44, 20),
        marks: [
          Plot.areaY(years, { x, y1: at("5"), y2: at("95"), fill: color, fillOpacity: MOST }),
          Plot.areaY(years, { x, y1: at("25"), y2: at("75"), fill: color, fillOpacity: HALF }),
          goal === null ? null : Plot.ruleY([goal], stroked(GOAL)),
          holdingOn &&
            (["5", "50", "95"] as const).map((level) =>
              Plot.line(years, {
                x,
                y: at(level, holdingOn),
                ...stroked(HOLDING_ON),
                strokeWidth: level === "50" ? 1.5 : 0.75,
              }),
            ),
          Plot.line(years, { x, y: at("50"), ...stroked(median) }),
          tooltip(years, { x, y: (year) => percentiles[50][year] }, lines, "x"),
        ],
      }),
    table: () =>
      tabulate(years, [["year", String], ...columns(percentiles, ""), ...columns(holdingOn, "holding on, ")]),
  });
}

/** One method's wealth on each basis, and what it pays out on the leading one. */
function fans(view: View, result: OptimizeResult, method: MethodResult): Child {
  const projection = method === result.methods[0] ? result.projection : method.projection;
  const all = projectionsOf<Projections>(result, projection, method);
  if (all.length === 0) return note(`${method.name} has no projection.`);
  const color = colorOf(result, method);
  const whose = result.methods.length > 1 ? `: ${pointName(method, chosenPoint(method))}` : "";
  const named = (title: string, basis: string) => `${title}${all.length > 1 ? `, ${basis}` : ""}${whose}`;
  const beside = amountsIn(all.flatMap(({ percentiles, current }) => [percentiles, current?.percentiles]));
  const [{ spending, current, basis }] = all;
  const charts = grid(
    all.map(({ percentiles, goal, current, basis }, k) => {
      const id = k === 0 ? "projection" : "projection-by-history";
      const title = named("Wealth in today's money", basis);
      return fan(view, { id, title, color, percentiles, goal, beside, holdingOn: current?.percentiles });
    }),
    spending &&
      fan(view, {
        id: "spending",
        title: named("Paid out each year", basis),
        color,
        percentiles: spending,
        holdingOn: current?.spending,
        firstYear: 1,
      }),
  );
  return [paragraph(...projectionSentences({ ...result, methods: [method], projection })), charts];
}

/** Every portfolio's range of wealth at the end. */
function ranges(view: View, result: OptimizeResult): Child {
  const [section, rows] = [projectionsSection(result), comparedProjections(result)];
  if (!section) return null;
  type Row = (typeof rows)[number];
  const [{ projection: first }] = rows;
  const isOneBasis = rows.every(({ projection }) => projection.basis === first.basis);
  const names = rows.map(({ name, projection }) => (isOneBasis ? name : `${name}, ${projection.basis}`));
  const at = (level: (typeof LEVELS)[number]) => (row: Row) => row.projection.percentiles[level].at(-1) ?? 0;
  const [start, goal] = [first.percentiles[50][0], first.goal];
  const amounts = [start, goal ?? start, ...rows.flatMap((row) => LEVELS.map((level) => at(level)(row)))];
  const { scale, name } = moneyAxis(amounts, startOf(first.percentiles));
  const color = (row: Row) => colorOf(result, row.isHoldings ? undefined : row.method);
  const bar = { y: (row: Row) => rows.indexOf(row), fill: color };
  const today: Key = { name: "Today", shape: "line", color: GREY, dash: "2 3" };
  const lines = (row: Row) => [
    names[bar.y(row)],
    ...LEVELS.toReversed().map((level) => `${level}th percentile ${shown(at(level)(row), "wealth")}`),
  ];
  return [
    chart(view, {
      id: "wealth-ranges",
      title: section.title,
      sentences: [name],
      legend: [
        { name: "Median", shape: "dot", color: INK },
        ...bandKeys(INK),
        ...(goal === null ? [] : [GOAL]),
        ...(goal === start ? [] : [today]),
      ],
      height: 24 * rows.length + 24,
      draw({ width }) {
        const labels = nameAxis(names, 0.35 * width);
        return plot(
          { width, height: (labels.rowHeight + 4) * rows.length + 24 },
          {
            marginTop: 2,
            marginBottom: 22,
            marginLeft: labels.margin,
            x: scale(width - labels.margin, 46),
            y: { ...labels.scale, padding: 0.3 },
            color: { type: "identity" },
            marks: [
              Plot.barX(rows, { ...bar, x1: at("5"), x2: at("95"), fillOpacity: 1.5 * MOST }),
              Plot.barX(rows, { ...bar, x1: at("25"), x2: at("75"), fillOpacity: 1.5 * HALF }),
              Plot.ruleX([start], stroked(today)),
              goal === null ? null : Plot.ruleX([goal], stroked(GOAL)),
              Plot.dot(rows, { y: bar.y, x: at("50"), r: 3.5, fill: INK, stroke: PAPER, strokeWidth: 1 }),
              tooltip(rows, { y: bar.y, x: at("50") }, lines, "y"),
            ],
          },
        );
      },
      table: () => section,
    }),
    // The table of mixes has these figures already.
    !hasMixes(result) && tableFigure(view, section, { title: "The same in figures", whole: true }),
  ];
}

export function wealthSection(view: View, result: OptimizeResult): Child {
  if (!result.projection) return null;
  const isCounted = Boolean(chosenPoint(result.methods[0]).own?.meanMargin);
  const names = result.methods.map((method) => pointName(method, chosenPoint(method)));
  const pick = (position: number) => view.choose({ projected: methodKeys(result.methods)[position] });
  const own = view.following(["projected"], () => {
    const method = methodWithKey(result.methods, view.isPrinting ? undefined : view.choices.projected);
    const position = result.methods.indexOf(method);
    const choice = view.isPrinting
      ? h("h3", {}, `A closer look at ${names[position]}`)
      : h("div", { class: "controls" }, menu("projected", "A closer look at", names, position, pick));
    return [names.length > 1 && choice, fans(view, result, method)];
  });
  const side = result.methods.length > 1 && ranges(view, result);
  return [
    hasMixes(result) ? [side, own] : [own, side],
    note(
      sentences(
        termsText(result),
        isCounted
          ? "The outcomes are simulated, and count the chance that the expected return is wrong."
          : "The outcomes are simulated, and take your assumptions for the truth.",
      ),
    ),
  ];
}
