export const SYNTAX_LIMITS = {
  /** Room for a covariance matrix of 300 assets. */
  characters: 1_500_000,
  depth: 32,
  aliases: 1000,
  /** Keys and values, counting what each alias stands for. */
  values: 100_000,
  /** The most findings reported for the text alone. */
  findings: 100,
} as const;
