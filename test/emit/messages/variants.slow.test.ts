import { describe } from "vitest";
import { variants } from "../../support/message-libraries/generators.js";
import { testLibrary } from "../../support/message-libraries/test-library.js";

describe.each(variants)("$title", testLibrary);
