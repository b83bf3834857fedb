version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-ts
    out: cjs/gen
    opt: [output_javascript, output_legacy_commonjs]
    strategy: all
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=protobuf-ts, import_extension=js]
    strategy: all
