inputs:
  - directory: ../..
    paths:
      - ../../node_modules/google-proto-files/google/storage/v2 # your API
      - ../../node_modules/google-proto-files/google/iam/v1
      - ../../node_modules/google-proto-files/google/longrunning
      - ../../node_modules/google-proto-files/google/cloud/location
      - ../../node_modules/google-proto-files/google/rpc
