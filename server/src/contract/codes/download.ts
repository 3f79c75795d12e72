/** Faults of a download. */
export const DOWNLOAD_CODES = {};
