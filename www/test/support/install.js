// Makes sure of the browsers before tests that run side by side can each try to install them.
import { browserNames, executable } from "./launch.js";

for (const name of browserNames) executable(name);
