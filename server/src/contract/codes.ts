import { ACCOUNT_CODES } from "./codes/account.js";
import { DATA_CODES } from "./codes/data.js";
import { ENGINE_CODES } from "./codes/engine.js";
import { RISK_CODES } from "./codes/risk.js";
import { SYNTAX_CODES } from "./codes/syntax.js";
import { DOWNLOAD_CODES } from "./codes/download.js";
import { TABLE_CODES } from "./codes/table.js";
import { POLICY_CODES } from "./codes/policy.js";

/** Every diagnostic code. Released codes never change; docs/diagnostics.md is generated from them. */
export const CODES = {
  ...SYNTAX_CODES,
  ...DATA_CODES,
  ...ENGINE_CODES,
  ...RISK_CODES,
  ...ACCOUNT_CODES,
  ...DOWNLOAD_CODES,
  ...TABLE_CODES,
  ...POLICY_CODES,
};

export type Code = keyof typeof CODES;
