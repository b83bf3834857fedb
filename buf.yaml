# A module in node_modules spares us copies of Google's protos. So give `buf format -w` the folder `proto`.
version: v2
modules:
  - path: proto
  - path: node_modules/google-proto-files
    excludes:
      - node_modules/google-proto-files/google/protobuf
      - node_modules/google-proto-files/node_modules
    lint:
      ignore: [node_modules/google-proto-files]
