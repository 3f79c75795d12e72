// No test may reach a real provider, even by mistake.
import { replaceProviders } from "./provider.js";

export default async () => (await replaceProviders()).stop;
