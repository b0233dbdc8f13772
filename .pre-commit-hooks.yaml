- id: morphls-check
  name: morphls check
  description: Checks each grammar in the repository and runs its tests.
  entry: morphls check
  args: [.]
  language: python
  # Tables may end in .txt or .tab, and morphls reads a suffix in either case.
  files: (?i)\.(morph|twolc|twol|twoc|lexc|lexd|xfscript|xfst|regex|foma|dtr|tsv|csv|tab|txt|yaml|yml)$
  # A changed file may be only a part of a grammar, and cannot be checked alone.
  pass_filenames: false

- id: morphls-format
  name: morphls format
  description: Tidies the spacing and columns of .morph files.
  entry: morphls format
  language: python
  files: (?i)\.morph$
