site_name: cimgraph
site_description: Causal discovery with a mixture of DAGs
site_dir: build/manual
strict: true
use_directory_urls: false # so that the site works as files, with no server
hooks: [manual/hooks.py]
watch: [README.md, cimgraph]

# index.md is the README, and tutorial.md the notebook. The hooks add the reference's other pages.
nav:
  - Overview: index.md
  - Start:
      - guide-counterexample.md
      - guide-algorithm.md
      - guide-teaching.md
      - Tutorial: tutorial.md
  - Use:
      - model-files.md
      - commands.md
      - library.md
      - claims.md
      - verification.md
      - solver.md
      - drawing.md
      - playground.md
      - data.md
      - other-tools.md
  - Understand:
      - theory.md
      - proofs.md
      - reasons.md
      - exact.md
      - interventions.md
      - Baselines: baselines.md
      - experiments.md
      - performance.md
  - Reference:
      - All public names: reference.md
  - Develop:
      - contributing.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  custom_dir: manual/theme
  highlightjs: false # it would come from another host
  navigation_depth: 2
  sticky_navigation: false
extra_css: [code.css, manual.css]

markdown_extensions:
  - toc:
      permalink: "#"
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # as on GitHub
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            filters: ["!^_", "!^(structure|names|check_dag|require_contexts)$"]
            inherited_members: true
            line_length: 88
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false
