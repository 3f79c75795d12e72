/** Faults and warnings of the rules for tail risk and for sharing out risk. */
export const RISK_CODES = {};
