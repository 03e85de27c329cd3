# Faultline on 1,000 single-fault mutants of benchmarks/algorithms.
# For other methods, name each: --tool faultline --tool hvc14 --tool ochiai
suites: [../benchmarks/algorithms-mutants/suite.yaml]
tools: [faultline]
