// A share of the capital for each of several methods, each in the portfolio that it would choose by itself.
import { listOf, percent } from "../../contract/wording.js";
import { finding } from "../../findings/finding.js";
import { sum, tabulate } from "../../numerics/dense.js";
import { brokenBy } from "../constraints/program.js";
import { frontierOf } from "../frontier.js";
import type { Rule } from "../rule.js";

export const blend: Rule = {
  traits: { hasMembers: true, honoursConstraints: true, skipsBootstrap: true, objective: "total" },
  fit(spec, window, context, parts = []) {
    const { members = [], shares = [], targets } = spec;
    const [target] = targets;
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
        target: { ...target, mean: missed?.target.mean, members: parts.map((part) => part.target) },
        refit: { ...target, members: parts.map((part) => part.refit ?? part.target) },
        outOfReach: missed?.outOfReach,
      },
    ];
  },
};
