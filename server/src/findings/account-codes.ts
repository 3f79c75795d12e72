/** Faults and warnings about an account: its positions, currencies and orders. */
export const ACCOUNT_CODES = {};
