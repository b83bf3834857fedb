version: v2
clean: true
inputs:
  - directory: proto
  - directory: node_modules/google-proto-files
    paths:
      - node_modules/google-proto-files/google/bigtable/admin/v2/bigtable_table_admin.proto
      - node_modules/google-proto-files/google/bigtable/v2/bigtable.proto
      - node_modules/google-proto-files/google/storage/control/v2/storage_control.proto
      - node_modules/google-proto-files/google/storage/v2/storage.proto
plugins:
  - local: [node, bin/protoc-gen-routing.cjs]
    out: test/gen
    opt: [elide_plugin_version=true, rules=proto/rules.yaml]
