# The TCAS sweep on workers that Slurm places. On a login node:
#
#     faultline sweep configs/tcas-slurm.yaml --out runs/tcas --jobs 0
#
# docs/clusters.md explains each key.
suites: [../benchmarks/tcas/suite.yaml]
tools: [faultline]
workers:
  slurm:
    count: 2
    cpus: 1
    time: "00:30:00"
    # memory: 3G
    # partition: batch
    # account: my-project
    # extra_args: [--qos=short]
