# IntroClass (github.com/ProgramRepair/IntroClass, commit 897fd9ca7), with both of its test sets.
# Copy this file beside the folders checksum, digits and so on.
#
# A reference is the teacher's own program, so its difference says nothing of where a fault is.
name: introclass
max_steps: 10M
versions:
  - each: 'checksum/{student}/{revision:\d+}'
    file: checksum.c
    reference: ../../tests/checksum.c
    faulty_lines: []
    tests: ../../tests
    pattern: '(?i)check ?sum is (.)'
  - each: 'digits/{student}/{revision:\d+}'
    file: digits.c
    reference: ../../tests/digits.c
    faulty_lines: []
    tests: ../../tests
    pattern: '(-?\d)\n'
  - each: 'grade/{student}/{revision:\d+}'
    file: grade.c
    reference: ../../tests/grade.c
    faulty_lines: []
    tests: ../../tests
    pattern: '(?i)student has (?:an ([A-D]) grade|(failed) the course)'
  - each: 'median/{student}/{revision:\d+}'
    file: median.c
    reference: ../../tests/median.c
    faulty_lines: []
    tests: ../../tests
    pattern: '(-?\d+) is the median'
  - each: 'smallest/{student}/{revision:\d+}'
    file: smallest.c
    reference: ../../tests/smallest.c
    faulty_lines: []
    tests: ../../tests
    pattern: '(?i)(-?\d+) is the smallest'
  - each: 'syllables/{student}/{revision:\d+}'
    file: syllables.c
    reference: ../../tests/syllables.c
    faulty_lines: []
    tests: ../../tests
    pattern: '(?i)syllables is (\d+)'
