// The page of a command that has failed before it had a tab. tab.js gets the reason, and shows it.
import { connectTab } from "./tab.js";

connectTab({ name: "Mendcast" });
