// An optimization in the terminal: the answer first, then the largest weights.
import { chosenPoint, commonLambda, comparedPoint, shownWeights } from "../present/comparison.js";
import { brief, percentage, signed } from "../contract/format.js";
import { cvarMeaning, ordersOf } from "../present/phrases.js";
import type { MethodResult, OptimizeResult } from "../contract/results.js";
import {
  comparisonTable,
  holdingsTable,
  ordersTable,
  projectionTable,
  settingsTable,
  showsTail,
  withoutEmptyColumns,
} from "../present/tables.js";
import {
  costNote,
  edgeVerdict,
  expectationSentences,
  holdingsVerdict,
  ordersSummary,
  ordersTitle,
  projectionSentences,
  rewardMeaning,
  selectionWarning,
  titleOf,
} from "../present/verdicts.js";
import { count, listOf } from "../contract/wording.js";
import { constraintFigure, easingGain } from "../editor/constraint-figures.js";
import { notes, type Paragraph, paragraphs, table } from "./terminal.js";

const WEIGHTS_SHOWN = 10;

function tailNote(result: OptimizeResult): string | undefined {
  const { tail } = chosenPoint(result.methods[0]);
  return tail && showsTail(result) ? cvarMeaning(tail.confidence, result.periodsPerYear) : undefined;
}

function accountParagraphs(result: OptimizeResult): Paragraph[] {
  const { current, trades } = result;
  return [
    [holdingsVerdict(result)],
    current && [
      "Now against proposed, expected per year",
      ...table(holdingsTable(result, current)),
      ...notes(tailNote(result), costNote(result)),
    ],
    trades &&
      (ordersOf(trades).length === 0
        ? ["There is nothing to trade."]
        : [ordersTitle(trades), ...table(ordersTable(trades)), ...notes(ordersSummary(trades))]),
  ];
}

function answerLines(result: OptimizeResult): Paragraph {
  const { window, assets, methods } = result;
  const [main] = methods;
  const span = main.window ?? window;
  const from = span ? `${count(span.periods, "period")} from ${span.from} to ${span.to}` : "assumed moments";
  return [
    edgeVerdict(result, main)?.full,
    ...expectationSentences(result, main),
    `This is ${titleOf(main.name, chosenPoint(main))}, on ${count(assets.length, "asset")} and ${from}.`,
  ];
}

function comparisonLines(result: OptimizeResult): Paragraph {
  const lambda = commonLambda(result);
  return [
    `Expected per year${lambda === null ? "" : `, at λ ${brief(lambda)}`}`,
    ...table(comparisonTable(result)),
    ...notes(rewardMeaning(result), !result.current && tailNote(result), selectionWarning(result.methods)),
  ];
}

function weightLines(result: OptimizeResult, showsAll: boolean): Paragraph {
  const { methods, activeWeights } = result;
  const points = methods.map((method) => comparedPoint(result, method));
  const exact = points.map(({ weights }) => new Map(Object.entries(weights)));
  const rounded = points.map((point) => shownWeights(point, 2));
  const active = new Map(Object.entries(activeWeights ?? {}));
  const size = (asset: string) => Math.abs(exact[0].get(asset) ?? 0);
  // A method with a window of its own may hold other assets.
  const assets = [...new Set(exact.flatMap((weights) => [...weights.keys()]))];
  const held = assets
    .filter((asset) => active.get(asset) || exact.some((weights) => weights.get(asset)))
    .sort((a, b) => size(b) - size(a));
  // A note about one or two more rows would be no shorter than they are.
  const isWhole = showsAll || held.length <= WEIGHTS_SHOWN + 2;
  const shown = isWhole ? held : held.slice(0, WEIGHTS_SHOWN).filter(size);
  const rest = held.slice(shown.length);
  const cell = (names: string[], k: number) =>
    names.some((asset) => exact[k].get(asset))
      ? percentage(
          names.reduce((sum, asset) => sum + (rounded[k].get(asset) ?? 0), 0),
          2,
        )
      : "-";
  const row = (label: string, names: string[]) => [
    label,
    ...methods.map((_, k) => cell(names, k)),
    activeWeights
      ? signed(
          percentage(
            names.reduce((sum, asset) => sum + (active.get(asset) ?? 0), 0),
            2,
          ),
        )
      : "",
  ];
  const rows = [
    ["", ...methods.map(({ name }) => name), `${methods[0].name}, active`],
    ...shown.map((asset) => row(asset, [asset])),
    ...(isWhole ? [] : [row(`${rest.length} more`, rest)]),
  ];
  return [
    isWhole ? "Weights" : "Largest weights (--all prints every one)",
    ...table(withoutEmptyColumns(rows)),
    ...notes(held.length < assets.length && `Not held: ${count(assets.length - held.length, "other asset")}.`),
  ];
}

function viewLines({ methods }: OptimizeResult): Paragraph {
  const users = methods.filter(({ views }) => views?.length);
  const rows = users[0]?.views?.map(({ text, equilibrium, posterior }) => [
    text,
    percentage(equilibrium, 2),
    percentage(posterior, 2),
  ]);
  const whose = users.length < methods.length ? `, used only by ${listOf(users.map(({ name }) => name))}` : "";
  return rows && [`Views${whose}`, ...table([["", "equilibrium", "posterior"], ...rows])];
}

function constraintLines({ constraints }: MethodResult, showsAll: boolean): Paragraph {
  // Every portfolio has one limit, the default one on short sales.
  const shown = constraints.filter(({ status }) => showsAll || (constraints.length > 1 && status !== "slack"));
  const rows = shown.map((report) => [report.text, constraintFigure(report), report.status, easingGain(report)]);
  const header = ["", "value", "", "in-sample reward from easing"];
  const title = showsAll ? "Constraints" : "Constraints that bind or are broken";
  return rows.length > 0 && [title, ...table(withoutEmptyColumns([header, ...rows]), [0, 2, 3])];
}

export function optimizeText(result: OptimizeResult, showsAll: boolean): string[] {
  const { name, methods, projection } = result;
  const grids = methods.filter(({ points }) => showsAll && points.length > 1);
  return paragraphs(
    [name],
    ...accountParagraphs(result),
    answerLines(result),
    comparisonLines(result),
    weightLines(result, showsAll),
    projection && [
      "Wealth, in today's money",
      ...table(projectionTable(projection)),
      ...notes(...projectionSentences(projection)),
    ],
    viewLines(result),
    constraintLines(methods[0], showsAll),
    ...grids.map((method) => [
      `${method.name}, expected at each setting (★ chosen)`,
      ...table(settingsTable(result, method)),
    ]),
  );
}
