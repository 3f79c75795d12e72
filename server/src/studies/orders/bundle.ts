// A file may hold thousands of positions that the data lacks. Each would be a column of the window that tells nothing,
// so all but the largest count as one holding. Only the orders take it apart again.
import { count } from "../../contract/wording.js";
import { sum } from "../../numerics/dense.js";
import type { Weights } from "../plan.js";
import type { Held } from "../trades/holdings.js";
import type { SharesPlan } from "../trades/plan.js";

const MOST_APART = 100;

/** Bundles the smaller of the `unknown` holdings, in place. Returns the bundle's name. */
export function bundle({ shares, places, statedPrices, orders }: SharesPlan, unknown: string[]): string | undefined {
  const worth = (name: string) => (shares.get(name) ?? 0) * (statedPrices.get(name) ?? 0);
  const priced = unknown.filter((name) => statedPrices.has(name));
  const members = priced.sort((a, b) => Math.abs(worth(b)) - Math.abs(worth(a))).slice(MOST_APART);
  if (members.length < 2) return undefined;
  const name = count(members.length, "smaller position");
  orders.bundle = { name, shares: new Map(members.map((member) => [member, shares.get(member) ?? 0])) };
  shares.set(name, sum(members.map(worth)));
  statedPrices.set(name, 1);
  places.set(name, ["holdings", "file"]);
  for (const member of members) for (const map of [shares, places]) map.delete(member);
  return name;
}

/** With the bundle's members in its place. They stay as they are if the target holds the bundle, and else are sold. */
export function unbundled(
  target: Weights,
  held: Held,
  kept: string[],
): { target: Weights; held: Held; kept: string[] } {
  const { account } = held;
  if (!account?.bundle) return { target, held, kept };
  const { name, shares } = account.bundle;
  const weights: Weights = new Map(
    [...shares].map(([member, number]) => [member, (number * (account.priceOf(member)?.value ?? 0)) / account.value]),
  );
  const replaced = (whole: Weights, members: Weights) =>
    new Map([...whole, ...members].filter(([one]) => one !== name));
  return {
    target: target.get(name) ? replaced(target, weights) : target,
    held: {
      weights: replaced(held.weights, weights),
      account: { ...account, shares: replaced(account.shares, shares) },
    },
    kept: kept.includes(name) ? [...kept, ...shares.keys()] : kept,
  };
}
