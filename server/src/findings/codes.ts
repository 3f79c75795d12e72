import { ACCOUNT_CODES } from "./account-codes.js";
import { DATA_CODES } from "./data-codes.js";
import { ENGINE_CODES } from "./engine-codes.js";
import { RISK_CODES } from "./risk-codes.js";
import { SYNTAX_CODES } from "./syntax-codes.js";

/** Every diagnostic code. Released codes never change; docs/diagnostics.md is generated from them. */
export const CODES = { ...SYNTAX_CODES, ...DATA_CODES, ...ENGINE_CODES, ...RISK_CODES, ...ACCOUNT_CODES };

export type Code = keyof typeof CODES;
