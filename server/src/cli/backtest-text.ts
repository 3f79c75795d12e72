// A backtest in the terminal: realised beside expected, then the tear sheet's main figures.
import type { BacktestResult } from "../contract/results.js";
import { attributionSections, contributionsSection, groupContributionsSection } from "../present/attribution.js";
import {
  backtestVerdicts,
  fixedSettingsSection,
  performanceSection,
  testSpanText,
  tracksSection,
  tradingSection,
  withoutFallbacksSection,
} from "../present/backtest.js";
import { paragraphs } from "./terminal.js";

export function backtestText(result: BacktestResult, showsAll: boolean): string[] {
  const [main] = result.methods;
  return paragraphs(
    [result.name, testSpanText(result)],
    backtestVerdicts(result),
    tracksSection(result),
    performanceSection(result),
    tradingSection(result),
    withoutFallbacksSection(result),
    ...(showsAll
      ? [
          fixedSettingsSection(result),
          contributionsSection(main),
          groupContributionsSection(main),
          ...attributionSections(main),
        ]
      : []),
  );
}
