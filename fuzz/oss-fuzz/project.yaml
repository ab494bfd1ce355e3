# This folder becomes projects/ferry/ in google/oss-fuzz: docs/fuzzing.md.
homepage: "FILL IN: the project's page"
main_repo: "FILL IN: the repository's URL"
primary_contact: "FILL IN: a maintainer's address, with a Google account"
language: c
base_os_version: ubuntu-24-04
# The targets depend on libFuzzer's hooks for custom mutators.
fuzzing_engines:
  - libfuzzer
sanitizers:
  - address
  - undefined
  - memory
