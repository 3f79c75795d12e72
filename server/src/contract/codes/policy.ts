/** Warnings on when and what to trade. */
export const POLICY_CODES = {};
