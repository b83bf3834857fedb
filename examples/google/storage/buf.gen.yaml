version: v2
inputs:
  - directory: .
    paths:
      - node_modules/google-proto-files/google/storage/v2
      - node_modules/google-proto-files/google/storage/control/v2
plugins:
  - local: protoc-gen-es
    out: gen
    opt: [target=js+dts, import_extension=js]
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: [target=js+dts, interceptor=connect]
    include_imports: true # for Operations and IAMPolicy
