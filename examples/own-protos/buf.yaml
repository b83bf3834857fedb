version: v2
modules:
  - path: proto
  - path: third_party
lint: { use: [BASIC], ignore: [third_party] }
breaking: { use: [FILE], ignore: [third_party, proto/google] }
