version: v2
modules:
  - path: proto
  - path: third_party
lint: { use: [BASIC], ignore: [third_party] }
