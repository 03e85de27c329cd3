# Programming exercises with the mistakes that learners make. The references give the outputs.
name: exercises
versions:
  - id: change-once
    reference: change/change.c
    tests: change/given-*
    held_out: change/held-out-*
    edits:
      - {line: 11, column: 5, from: "while (", to: "if ("}
  - id: change-format
    reference: change/change.c
    tests: change/given-*
    held_out: change/held-out-*
    edits:
      - {line: 16, column: 23, from: "%02d", to: "%d"}
  - id: change-last-coin
    reference: change/change.c
    tests: change/given-*
    held_out: change/held-out-*
    edits:
      - {line: 9, column: 19, from: "i < 8", to: "i < 7"}
  - id: words-no-reset
    reference: words/words.c
    tests: words/given-*
    held_out: words/held-out-*
    edits:
      - {line: 11, column: 7, from: "length = 0;", to: ""}
  - id: words-line-end
    reference: words/words.c
    tests: words/given-*
    held_out: words/held-out-*
    edits:
      - {line: 10, column: 23, from: " || line[i] == '\\n'", to: ""}
  - id: words-message
    reference: words/words.c
    tests: words/given-*
    held_out: words/held-out-*
    edits:
      - {line: 20, column: 21, from: "longest %d", to: "longets %d"}
  - id: pairs-narrow
    reference: pairs/pairs.c
    tests: pairs/given-*
    held_out: pairs/held-out-*
    edits:
      - {line: 7, column: 3, from: "long long value", to: "int value"}
      - {line: 9, column: 11, from: "\"%lld\", &", to: "\"%d\", &"}
      - {line: 13, column: 10, from: "\"%lld\\n\"", to: "\"%d\\n\""}
  - id: pairs-order
    reference: pairs/pairs.c
    tests: pairs/given-*
    held_out: pairs/held-out-*
    edits:
      - {line: 10, column: 5, from: "sum += before * value;", to: "before += value;"}
      - {line: 11, column: 5, from: "before += value;", to: "sum += before * value;"}
  - id: pairs-debug
    reference: pairs/pairs.c
    tests: pairs/given-*
    held_out: pairs/held-out-*
    edits:
      - {line: 11, column: 5, from: "before += value;", to: "before += value; printf(\"%lld\\n\", before);"}
  - id: dates-september
    reference: dates/dates.c
    tests: dates/given-*
    held_out: dates/held-out-*
    edits:
      - {line: 11, column: 35, from: "month == 9", to: "month == 8"}
  - id: dates-centuries
    reference: dates/dates.c
    tests: dates/given-*
    held_out: dates/held-out-*
    edits:
      - {line: 5, column: 44, from: "|| year % 400", to: "&& year % 400"}
  - id: dates-two-faults
    reference: dates/dates.c
    tests: dates/given-*
    held_out: dates/held-out-*
    edits:
      - {line: 10, column: 12, from: "28 + is_leap", to: "28 - is_leap"}
      - {line: 11, column: 49, from: "month == 11", to: "month == 12"}
