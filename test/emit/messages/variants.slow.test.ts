import { describe } from "vitest";
import { variants } from "./libraries.js";
import { testLibrary } from "./test-library.js";

describe.each(variants)("$title", testLibrary);
