site_name: sktime-period
strict: true
theme: readthedocs
validation:
  anchors: warn
  omitted_files: warn
markdown_extensions: [tables, fenced_code, toc]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            heading_level: 3
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - choosing.md
  - input.md
  - pipelines.md
  - holidays.md
  - components.md
  - wrappers.md
  - features.md
  - outside-sktime.md
  - uneven.md
  - many-series.md
  - streams.md
  - command.md
  - Methods:
      - methods/auto-seasonality.md
      - methods/sazed.md
      - methods/season-length.md
      - methods/robust-period.md
      - methods/find-frequency.md
      - methods/adjustment.md
      - methods/decomposition.md
  - api.md
  - benchmarks.md
  - papers.md
  - architecture.md
