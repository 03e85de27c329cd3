# Codeflaws (github.com/codeflaws/codeflaws, commit 7b4622922), with its held-out tests held out.
# Copy this file beside the folders such as 10-A-bug-1998522-1998523.
name: codeflaws-held-out
# The set's own scripts ignore blank lines, and white space at both ends of a line.
compare: tokens
max_steps: 100M
versions:
  - each: "{contest}-{problem}-bug-{faulty}-{accepted}"
    file: "{contest}-{problem}-{faulty}.c"
    reference: "{contest}-{problem}-{accepted}.c"
    tests: "input-*"
    held_out: "heldout-input-*"
