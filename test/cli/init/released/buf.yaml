version: v2
modules:
  - path: node_modules/google-proto-files
    excludes:
      - node_modules/google-proto-files/google/protobuf
      - node_modules/google-proto-files/node_modules
    lint:
      ignore: [node_modules/google-proto-files]
