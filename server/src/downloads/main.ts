// The bundle that the extension loads for a download. The language server has no part in it, so it never sees a key.
import type { Downloader } from "../contract/protocol.js";
import { firstPrices } from "./first-prices.js";
import { refresh } from "./refresh.js";

export const downloader: Downloader = { firstPrices, refresh };
