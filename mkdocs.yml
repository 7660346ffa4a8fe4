site_name: vrmodels
strict: true
dev_addr: 127.0.0.1:8000
hooks: [docs/site_hooks.py]
exclude_docs: |
  /*.py
  __pycache__/

theme:
  name: material
  font: false # the site asks no other host for anything
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
extra:
  generator: false

validation:
  links: { not_found: warn, anchors: warn, unrecognized_links: warn, absolute_links: warn }

markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.highlight
  - toc: { permalink: true, slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., .ci/names]
          options:
            preload_modules: [vrmodels]
            docstring_style: numpy
            docstring_options: { warn_missing_types: false }
            docstring_section_style: list
            show_root_heading: true
            show_source: false
            filters: ["!^_", "^__init__$"]
            separate_signature: true
            show_if_no_docstring: false
            heading_level: 3

# A page that is not named here is listed under "More".
nav:
  - Start: index.md
  - For a programme's analyst:
      - app.md
      - tutorial.md
      - allocation.md
      - districts.md
      - bioassays.md
      - economics.md
      - field.md
  - For a modeller:
      - experiments.md
      - search.md
      - analysis.md
      - survival-fits.md
      - tables.md
      - python.md
      - extending.md
      - validation.md
  - For an operator:
      - stores.md
      - deployment.md
      - performance.md
  - Models:
      - models/resistance.md
      - models/nets.md
      - models/transmission.md
      - models/programme.md
      - models/delayed_mortality.md
      - models/vectorial_capacity.md
      - models/late_life_acting.md
  - Reference:
      - commands.md
      - parameters.md
      - api.md
      - glossary.md
      - references.md
      - contributing.md
