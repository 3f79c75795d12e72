import { error, warning } from "./severities.js";

/** Faults of a download. */
export const DOWNLOAD_CODES = {
  "not-downloaded": error(
    "The source names `tickers`, and its file is not there yet. A run never downloads: fetch it.",
  ),
  "tickers-changed": warning("The file does not hold just the `tickers` that its source names. Fetch it again."),
  "bad-download": error("The tickers or the file of a download cannot be used as they are written. Nothing was sent."),
  "download-failed": error("The provider gave no history for a ticker, or did not answer. The file is left as it was."),
};
