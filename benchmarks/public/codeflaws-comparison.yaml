# Every method that takes tests, on 500 versions of Codeflaws, on workers that Slurm places.
# Copy this file and codeflaws.yaml beside the set's folders. Then, on a login node:
#
#     faultline sweep codeflaws-comparison.yaml --out runs/codeflaws --jobs 0
suites: [codeflaws.yaml]
sample: 500
tools: [faultline, fixed-inputs, maxsat, tarantula, ochiai, dstar, metallaxis, muse]
report:
  # Some of these report expressions and others lines.
  rank_by: line
  columns: [top-1, top-3, top-5, exam, repaired, median-seconds]
workers:
  slurm: {count: 8, cpus: 4, memory: 8G, time: "01:00:00"}
