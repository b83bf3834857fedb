import { describe } from "vitest";
import { libraries } from "../../support/message-libraries/generators.js";
import { testLibrary } from "../../support/message-libraries/test-library.js";

describe.each(libraries)("$title", testLibrary);
