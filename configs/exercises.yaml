# Localization and repair from tests, beside the baselines, on twelve small faulty programs.
suites: [../benchmarks/exercises]
tools: [faultline, ochiai, tarantula, dstar, metallaxis, muse, fixed-inputs, maxsat]
