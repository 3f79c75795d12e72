/** Throws `Breakdown`, through the kernel, to its caller. */
export declare function breakDown(): void;
