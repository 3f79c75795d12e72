// Settings that work together, but whose figures do not mean what they seem to.
import { listOf } from "../contract/wording.js";
import { type Finding, finding } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { Plan } from "../studies/plan.js";
import { keyAt } from "./names.js";

export function misreadings(
  strategy: Strategy,
  { methods, universe: { benchmark }, simulation, periodsPerYear }: Plan,
): Finding[] {
  const findings: Finding[] = [];
  const total = methods.filter(({ objective }) => objective === "total");
  const [first] = total;
  const names = listOf(total.map(({ name }) => name));
  if (first && benchmark.name !== null && strategy.backtest) {
    const message = `In the backtest, the reward of ${names} is that of the total return. Its mean, volatility and ratio are over the benchmark, as every method's are.`;
    findings.push(finding("mixed-figures", [...first.at, "objective"], message));
  }
  if (first && benchmark.name !== null && simulation && total.length < methods.length) {
    const message = `The simulation scores ${names} on the total return, and the other methods over the benchmark, so their rewards cannot be compared. The oracle goes with ${methods[0].name}.`;
    findings.push(finding("mixed-figures", [...first.at, "objective"], message, { severity: "warning" }));
  }
  const believer = total.find(({ mean }) => mean === "black-litterman");
  if (believer && benchmark.kind !== "rate") {
    const message = `Black–Litterman's means are over cash, so the total return of ${believer.name} leaves out what cash earns. To include it, make the benchmark a rate.`;
    findings.push(finding("means-over-cash", [...believer.at, "objective"], message));
  }
  if (strategy.costs && strategy.holdings && !strategy.backtest && periodsPerYear > 12) {
    const message = `Without backtest.rebalance, a trade must pay for itself within one period, and the annual figures charge its cost ${periodsPerYear} times. Set backtest.rebalance to the periods between your trades, or data.frequency to monthly.`;
    findings.push(finding("cost-every-period", keyAt("costs"), message));
  }
  if (strategy.constraints?.maxTrackingError !== undefined && benchmark.name === null) {
    const message =
      "There is no benchmark to track, so this limits the portfolio's own volatility. Add a benchmark, or write maxVolatility.";
    findings.push(finding("missing-setting", ["constraints", "maxTrackingError"], message, { severity: "warning" }));
  }
  return findings;
}
