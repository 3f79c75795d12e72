import { brief, fixed, percentage, roundedWeights } from "../contract/format.js";
import type { Figures, MethodResult, OptimizeResult, Point, Trades } from "../contract/results.js";
import { count } from "../contract/wording.js";
import { table } from "./terminal.js";

export const settingText = ({ lambda, target }: Pick<Point, "lambda" | "target">): string =>
  lambda !== null ? `λ ${brief(lambda)}` : target === undefined ? "" : `target ${percentage(target, 2)}`;

const chosenOf = ({ points, chosen }: MethodResult) => points[chosen];

function weightLines({ assets, methods, activeWeights }: OptimizeResult): string[] {
  const columns = methods.map((method) => {
    const weights = assets.map((asset) => chosenOf(method).weights[asset]);
    return { weights, shown: roundedWeights(weights, 2) };
  });
  const isShown = (i: number) => columns.some(({ weights }) => weights[i] !== 0) || Boolean(activeWeights?.[assets[i]]);
  const held = [...assets.keys()].filter(isShown).sort((a, b) => columns[0].weights[b] - columns[0].weights[a]);
  const rows = held.map((i) => [
    assets[i],
    ...columns.map(({ weights, shown }) => (weights[i] === 0 ? "-" : `${fixed(shown[i])}%`)),
    ...(activeWeights ? [percentage(activeWeights[assets[i]], 2)] : []),
  ]);
  const header = ["", ...methods.map(({ name }) => name), ...(activeWeights ? [`${methods[0].name}, active`] : [])];
  const rest = held.length < assets.length ? [`  Not held: ${count(assets.length - held.length, "other asset")}.`] : [];
  return ["Weights", ...table([header, ...rows]), ...rest];
}

const FIGURES = ["mean", "volatility", "reward", "IR"];

const figureCells = ({ mean, volatility, reward, informationRatio }: Figures) => [
  ...[mean, volatility, reward].map((figure) => percentage(figure, 2)),
  fixed(informationRatio),
];

function gridLines({ name, points, chosen }: MethodResult): string[] {
  if (points.length < 2) return [];
  const hasEffective = points[0].eta !== undefined;
  const rows = points.map((point, k) => [
    `${k === chosen ? "*" : " "} ${settingText(point)}`,
    ...figureCells(point.estimated),
    ...(hasEffective ? [point.effectiveLambda ? brief(point.effectiveLambda) : "n/a"] : []),
  ]);
  return [
    "",
    `${name}, estimated at each setting (* chosen, for the best IR)`,
    ...table([["", ...FIGURES, ...(hasEffective ? ["effective λ"] : [])], ...rows]),
  ];
}

function constraintLines({ constraints }: MethodResult): string[] {
  if (constraints.length < 2) return [];
  const rows = constraints.map(({ text, unit, value, status, shadowPrice }) => {
    const gain = status === "binding" && shadowPrice?.reward ? shadowPrice.reward : undefined;
    const price =
      gain === undefined
        ? ""
        : unit === "count"
          ? `${percentage(gain, 3)} for one more`
          : `${percentage(gain / 100, 3)} a point`;
    return [text, unit === "count" ? String(value) : percentage(value, 2), status, price];
  });
  return ["", "Constraints", ...table([["", "now", "", "reward from easing"], ...rows], [0, 2, 3])];
}

function viewLines({ methods }: OptimizeResult): string[] {
  const views = methods.find((method) => method.views?.length)?.views;
  const rows = views?.map(({ text, equilibrium, posterior }) => [
    text,
    percentage(equilibrium, 2),
    percentage(posterior, 2),
  ]);
  return rows ? ["", "Views", ...table([["", "equilibrium", "posterior"], ...rows])] : [];
}

function tradeLines({ trades, turnover, cost, money }: Trades): string[] {
  const amount = (value: number) =>
    value.toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  const rows = trades
    .filter(({ order, heldWeight, finalWeight }) => (order ? order.shares !== 0 : heldWeight !== finalWeight))
    .map(({ asset, heldWeight, finalWeight, order }) => [
      `${finalWeight > heldWeight ? "buy " : "sell"} ${asset}`,
      ...(order
        ? [String(Math.abs(order.shares)), amount(order.price), amount(Math.abs(order.value))]
        : [percentage(Math.abs(finalWeight - heldWeight), 2)]),
      percentage(heldWeight, 2),
      percentage(finalWeight, 2),
    ]);
  const header = ["", ...(money ? ["shares", "price", "value"] : ["weight"]), "held", "after"];
  const rest = money
    ? `costs ${amount(money.costs)}, cash left ${amount(money.cashLeft)}`
    : `costs ${percentage(cost, 3)}`;
  return [
    "",
    money ? `Trades, at the prices of ${money.pricedAt}` : "Trades",
    ...table([header, ...rows]),
    `  Turnover ${percentage(turnover, 2)}, ${rest}.`,
  ];
}

function against({ benchmark, methods }: OptimizeResult): string {
  if (!benchmark.name) return "";
  const hasTotal = methods.some(({ objective }) => objective === "total");
  return hasTotal ? `. The IR, and all but a total return, is over ${benchmark.name}` : `, over ${benchmark.name}`;
}

export function optimizeText(result: OptimizeResult): string[] {
  const { name, window, assets, methods, trades } = result;
  const from = window ? `${count(window.periods, "period")} from ${window.from} to ${window.to}` : "assumed moments";
  const figures = methods.flatMap((method) => {
    const point = chosenOf(method);
    const { estimated, fitted } = point;
    const row = (shown: Figures, basis: string) => [
      method.name,
      settingText(point),
      ...figureCells(shown),
      `${basis}${method.objective === "total" ? ", total return" : ""}`,
    ];
    return point.estimatedBeforeLimits
      ? [row(fitted, "fitted"), row(estimated, `${estimated.basis}, before the limits`)]
      : [row(estimated, estimated.basis)];
  });
  return [
    ...(name ? [name] : []),
    `${count(assets.length, "asset")}, ${from}`,
    "",
    ...weightLines(result),
    "",
    `Estimated, per year${against(result)}`,
    ...table([["", "", ...FIGURES, "basis"], ...figures], [0, 1, 6]),
    ...gridLines(methods[0]),
    ...viewLines(result),
    ...constraintLines(methods[0]),
    ...(trades ? tradeLines(trades) : []),
    ...(window
      ? [
          "",
          "These are estimates from the same data that chose the weights, and they run high. A backtest shows what was realised.",
        ]
      : []),
  ];
}
