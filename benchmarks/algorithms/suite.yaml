name: algorithms
rte: true
versions:
  - {file: "*.c"}
