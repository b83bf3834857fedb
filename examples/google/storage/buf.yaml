version: v2
modules:
  - path: node_modules/google-proto-files
    includes:
      - node_modules/google-proto-files/google/api
      - node_modules/google-proto-files/google/iam/v1
      - node_modules/google-proto-files/google/logging/type
      - node_modules/google-proto-files/google/longrunning
      - node_modules/google-proto-files/google/rpc
      - node_modules/google-proto-files/google/storage
      - node_modules/google-proto-files/google/type
    lint:
      ignore: [node_modules/google-proto-files]
