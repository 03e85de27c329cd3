# Inference on the 48 algorithms, with their loop annotations hidden.
suites: [../benchmarks/algorithms/suite.yaml]
tools:
  - {name: annotate, loop_annotations: false}
