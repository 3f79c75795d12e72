// A share of the capital for each of several methods, each in the portfolio that it would choose by itself.
import { listOf, percent } from "../../contract/wording.js";
import { finding } from "../../findings/finding.js";
import { sum, tabulate } from "../../numerics/dense.js";
import { brokenBy } from "../constraints/program.js";
import { frontierOf } from "../frontier.js";
import { fit } from "../registry.js";
import type { Portfolio, Problem, Rule, Target } from "../rule.js";
import { chosenOf, solve } from "../solve.js";

/** With `kept`, the member makes no new choice among its λs or targets. */
function portfolioOf(member: Problem, kept: Target | undefined): Portfolio {
  if (kept) return fit({ ...member, spec: { ...member.spec, targets: [kept] } })[0];
  if (member.spec.targets.length === 1) return fit(member)[0];
  const solutions = solve(member);
  return solutions[chosenOf(solutions, member.context.mandate)];
}

export const blend: Rule = {
  traits: { hasMembers: true, honoursConstraints: true, skipsBootstrap: true, objective: "total" },
  fit(spec, window, context) {
    const { members = [], shares = [], targets } = spec;
    const [target] = targets;
    const parts = members.map((member, k) => portfolioOf({ spec: member, window, context }, target.members?.[k]));
    const mixed = tabulate(context.mandate.size, (i) => sum(parts.map(({ weights }, k) => shares[k] * weights[i])));

    const frontier = frontierOf({ spec, window, context });
    const { weights, search } = frontier.nearestAllowed(mixed.slice());
    const broken = brokenBy(mixed, frontier.mandate, frontier.risks).map(({ text }) => `“${text}”`);
    const moved = sum(mixed.map((weight, i) => Math.abs(weight - weights[i]))) / 2;
    if (moved > 1e-6) {
      const message = `The members' weights together break ${broken.length > 0 ? listOf(broken) : "the budget"}, so the blend is the allowed portfolio that tracks them best. That moves ${percent(moved)} of the capital.`;
      context.findings.push(finding("blend-moved", [], message));
    }
    const unfinished = members.filter((_, k) => parts[k].search?.exact === false).map(({ rule }) => rule);
    if (unfinished.length > 0) {
      const message = `For the blend's ${listOf(unfinished)} the search for the best set of assets stopped at its budget, so a better set may exist.`;
      context.findings.push(finding("search-incomplete", [], message));
    }
    const missed = parts.find(({ outOfReach }) => outOfReach);
    return [
      {
        weights,
        search,
        target: { lambda: null, mean: missed?.target.mean, members: parts.map((part) => part.target) },
        refit: { lambda: null, members: parts.map((part) => part.refit ?? part.target) },
        outOfReach: missed?.outOfReach,
      },
    ];
  },
};
