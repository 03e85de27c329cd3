# A version is a patch on the reference, or a file of its own.
# Its faulty lines are those that differ from the reference, unless `faulty_lines` gives them.
name: postage
reference: postage.c
rte: true
versions:
  - patch: faults/*.patch
  # - {id: mine, file: mine.c, faulty_lines: [14]}
