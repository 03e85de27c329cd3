# Run it with: faultline sweep config.yaml --out run
# Paths are relative to this file.
suites: [suite.yaml]
tools:
  - faultline
  # A variant of a method, under its own name:
  # - {name: quick, method: faultline, timeout: 1, repair: false}
