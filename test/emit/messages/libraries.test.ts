import { describe } from "vitest";
import { libraries } from "./libraries.js";
import { testLibrary } from "./test-library.js";

describe.each(libraries)("$title", testLibrary);
