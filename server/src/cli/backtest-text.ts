// A backtest in the terminal: realised beside expected, then the tear sheet's main figures.
import type { BacktestResult } from "../contract/results.js";
import {
  backtestVerdicts,
  fixedSettingsSection,
  performanceSection,
  testSpanText,
  tracksSection,
  withoutFallbacksSection,
} from "../present/backtest.js";
import { paragraphs } from "./terminal.js";

export function backtestText(result: BacktestResult, showsAll: boolean): string[] {
  return paragraphs(
    [result.name, testSpanText(result)],
    backtestVerdicts(result),
    tracksSection(result),
    performanceSection(result),
    withoutFallbacksSection(result),
    showsAll && fixedSettingsSection(result),
  );
}
