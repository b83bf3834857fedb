import { describe } from "vitest";
import { otherGenerators } from "../support/message-libraries/other-generators.js";
import { testLibrary } from "../support/message-libraries/test-library.js";

describe.each(otherGenerators)("$title", testLibrary);
