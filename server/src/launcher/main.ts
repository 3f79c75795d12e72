#!/usr/bin/env node
import { commandsIn, start } from "./code-cache.js";

start(commandsIn(__dirname));
