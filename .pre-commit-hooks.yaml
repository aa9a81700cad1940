- id: protean-check-staleness
  name: Protean IR is up to date
  entry: hooks/protean-check staleness
  language: script
  pass_filenames: false
  always_run: true
- id: protean-check-compat
  name: Protean IR has no breaking change
  entry: hooks/protean-check compat
  language: script
  pass_filenames: false
  always_run: true
