import { serveStdio } from "./server.js";

serveStdio();
