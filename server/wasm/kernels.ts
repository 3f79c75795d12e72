// The hot loops, in AssemblyScript with 128-bit SIMD. Arguments named for arrays are byte addresses of doubles.
// Widths and strides count doubles, and widths are multiples of 4. The tests check each against a plain loop.
export * from "./dense";
export * from "./inverse";
export * from "./steps";
