/** Faults in tables of facts about assets, and in what is built from them. */
export const TABLE_CODES = {};
