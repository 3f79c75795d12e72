// The hot loops, in AssemblyScript with 128-bit SIMD. Arguments named for arrays are byte addresses of doubles.
// Widths and strides count doubles, and widths are multiples of 4. numerics/arena.ts declares what is exported here.
export * from "./dense";
export * from "./moments";
export * from "./state";
export { addMember, removeMember, solveMembers, startInverse } from "./inverse";
export { block, factor } from "./active-set";
export * from "./start";
export { beginWalk, recordUntil, walk, walked } from "./walk";
export * from "./scores";
export * from "./simplex";
export * from "./shocks";
export * from "./split";
export * from "./elimination";
export * from "./budgets";
export * from "./garch";
export * from "./tree";
