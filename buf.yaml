version: v2
modules:
  - path: proto
  - path: node_modules/google-proto-files
    includes:
      - node_modules/google-proto-files/google/api
      - node_modules/google-proto-files/google/bigtable
      - node_modules/google-proto-files/google/iam/v1
      - node_modules/google-proto-files/google/longrunning
      - node_modules/google-proto-files/google/rpc
      - node_modules/google-proto-files/google/storage
      - node_modules/google-proto-files/google/type
