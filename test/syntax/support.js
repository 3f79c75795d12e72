import fc from "fast-check";

/** Uses nearly every key and every way of writing YAML. It is valid, though its keys do not all fit together. */
export const EVERYTHING = `# A comment at the top
version: 1
name: "Large caps 📈"

data:
  prices: prices.csv # daily
  returns:
    - { file: 'more data/industries.csv', units: percent }
    - file: book.xlsx
      sheet: Returns
  window: 120

universe:
  assets: &held [AAPL, MSFT, "Long/Short", 0700]
  groups:
    tech: [AAPL, MSFT]
    all: *held
benchmark: { series: [SPY] }
prior: { kappa: 5, nu: { AAPL: 5% }, psi: [[1, 0], [0, 1]] }
blackLitterman:
  views:
    - AAPL - MSFT = 2%
    - { view: tech = 8%, confidence: 60% }
model: { default: iid, tech: srg }
method: &main
  rule: npeb
compare:
  - plug-in
  - <<: *main
    name: shrunk
    covariance: { pca: 3 }
lambda:
  - 1 # bold
  - 4
constraints:
  max: 40%
  assets: { AAPL: { min: 1% } }
  linear:
    - tech <= 60%
    - '"Long/Short" >= 0.5 * AAPL'
    - >-
      MSFT +
      AAPL >= 10%
holdings: { shares: { AAPL: 120 }, cash: 25000 }
backtest:
`;

const PIECES = [
  ...[":", ": ", "- ", "-", "[", "]", "{", "}", ",", '"', "'", "#", " #", "\n", "\r", "\r\n", "\t", " ", "  ", "\\"],
  ...[
    "&a ",
    "*a",
    "*held",
    "<<: ",
    "? ",
    "|",
    ">",
    "!",
    "!!set ",
    "---\n",
    "...\n",
    "%",
    "~",
    "\uFEFF",
    "📈",
    "\uD83D",
  ],
  ...["__proto__", "constructor", ".nan", "1e999", "null", "tech", "AAPL", "data:", "lambda: "],
];

const mutation = fc.record({
  at: fc.nat(),
  cut: fc.oneof(fc.constant(0), fc.nat(4), fc.nat(60), fc.constant(0), fc.nat(2000)),
  piece: fc.constantFrom("", ...PIECES),
});

/** `text` after a few slips of the keyboard. */
export const mutated = (text) =>
  fc.array(mutation, { minLength: 1, maxLength: 4 }).map((mutations) =>
    mutations.reduce((current, { at, cut, piece }) => {
      const offset = at % (current.length + 1);
      return current.slice(0, offset) + piece + current.slice(offset + cut);
    }, text),
  );

/** FUZZ=50 makes every fuzz fifty times as long, on a new seed. */
export const fuzzRuns = (runs) =>
  process.env.FUZZ ? { numRuns: runs * Number(process.env.FUZZ) } : { numRuns: runs, seed: 2011 };
