// Hovers on the holdings, the policy of rebalancing and the projection.
import type { OptimizeResult } from "../../contract/results.js";
import { sentences } from "../../contract/wording.js";
import { costNote } from "../../present/answer.js";
import { tradingSection } from "../../present/backtest.js";
import { impliedReturnsSection } from "../../present/beliefs.js";
import { comparedPortfolios } from "../../present/comparison.js";
import { comparisonSection } from "../../present/methods.js";
import { projectionSection, projectionsSection } from "../../present/projection.js";
import { accountsSection, ordersSection, tradingVerdict } from "../../present/trading.js";
import type { Computed } from "../analysis.js";
import { type Block, sectionProse } from "../prose.js";

export function holdingsProse(result: OptimizeResult): Block[] {
  const [proposal, ...others] = comparedPortfolios(result);
  const held = others.filter(({ point }) => !point);
  return [
    sentences(...tradingVerdict(result)),
    ...sectionProse(ordersSection(result)),
    ...sectionProse(accountsSection(result)),
    ...(held.length > 0 ? [...sectionProse(comparisonSection(result, [proposal, ...held])), costNote(result)] : []),
    ...sectionProse(impliedReturnsSection(result, held)),
  ];
}

export const rebalanceProse = ({ optimize, backtest }: Computed): Block[] => [
  optimize && sentences(...tradingVerdict(optimize)),
  ...sectionProse(backtest && tradingSection(backtest)),
];

export const projectionProse = (result: OptimizeResult): Block[] => [
  ...sectionProse(projectionSection(result)),
  ...sectionProse(projectionsSection(result)),
];
