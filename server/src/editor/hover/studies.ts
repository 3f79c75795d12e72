// Hovers on backtests and simulations.
import type { BacktestResult, SimulateResult } from "../../contract/results.js";
import { attributionSections, contributionsSection } from "../../present/attribution.js";
import {
  backtestVerdicts,
  performanceSection,
  testSpanText,
  tracksSection,
  tradingSection,
} from "../../present/backtest.js";
import { simulationSection, simulationText } from "../../present/simulation.js";
import { type Block, sectionProse } from "../prose.js";

export const backtestProse = (result: BacktestResult): Block[] => [
  testSpanText(result),
  ...sectionProse(tracksSection(result)),
  ...backtestVerdicts(result),
  ...sectionProse(performanceSection(result)),
  ...sectionProse(tradingSection(result)),
  ...[...attributionSections(result.methods[0]), contributionsSection(result.methods[0])].flatMap((one) =>
    sectionProse(one),
  ),
];

export const simulationProse = (result: SimulateResult): Block[] => [
  simulationText(result),
  ...sectionProse(simulationSection(result), 60),
];
