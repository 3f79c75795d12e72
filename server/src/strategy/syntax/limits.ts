export const SYNTAX_LIMITS = {
  /** Room for a covariance matrix of 400 assets. */
  characters: 2_000_000,
  depth: 32,
  aliases: 1000,
  /** Keys and values, counting what each alias stands for. */
  values: 250_000,
  /** The most findings reported for the text alone. */
  findings: 100,
} as const;
