# All six methods on the 41 faulty versions of TCAS, beside the published figures of three tools.
# docs/comparison.md discusses the results.
suites: [../benchmarks/tcas/suite.yaml]
tools: [faultline, hvc14, fixed-inputs, maxsat, tarantula, ochiai]
# With `repeat`, times are wall times, as the published ones are.
repeat: 1
published:
  - file: ../benchmarks/tcas/published.csv
    label: HVC 2014
    citation: >-
      R. Könighofer, R. Toegl and R. Bloem, Automatic Error Localization for Software using
      Deductive Verification, HVC 2014, extended version, Table 1
    note: >-
      Measured on the original Siemens sources, on a 2.6 GHz Core i5-3320M. The locations of
      Könighofer et al. are expressions of Frama-C's normalized code, and their four empty reports
      count as 0. The table does not say whether the true fault was among the locations.
