import Papa from "papaparse";

/** Simulated month-end prices from 2005 on, with one common factor, as a wide CSV. */
export function pricesCsv(names, months, seed = 1) {
  let state = seed;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const assets = names.map(() => ({ price: 20 + 80 * uniform(), beta: 0.5 + uniform(), own: 0.03 + 0.04 * uniform() }));
  const rows = Array.from({ length: months + 1 }, (_, month) => {
    const market = 0.008 + 0.035 * normal();
    const date = new Date(Date.UTC(2005, month + 1, 0)).toISOString().slice(0, 10);
    return [date, ...assets.map((a) => (a.price *= Math.exp(a.beta * market + a.own * normal())).toFixed(4))];
  });
  return `${Papa.unparse([["Date", ...names], ...rows], { newline: "\n" })}\n`;
}
