site_name: dygetviz-widget
site_description: See how a network changes over time, in a Jupyter notebook.
strict: true
# Links name files, so that the site also works when it is opened from a disk.
use_directory_urls: false

theme:
  name: material
  font: false # The default fonts come from the web.
  features: [navigation.sections, navigation.footer, content.code.copy]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: black, accent: blue }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: black, accent: blue }
extra_css: [manual.css]

hooks: [scripts/manual_hooks.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Gallery: gallery.md
  - How to:
      - Install and troubleshoot: troubleshooting.md
      - Read a network: input.md
      - Read papers, gatherings and matrices: shapes.md
      - Choose the snapshots: snapshots.md
      - Bring your own embeddings: own-embeddings.md
      - Use the explorer: widget.md
      - Use the pixel view: pixel-view.md
      - Read a picture: reading-a-picture.md
      - Share a result: sharing.md
      - Work from a shell: command-line.md
      - Handle large networks: performance.md
      - Upgrade: upgrading.md
  - Methods:
      - Findings: changes.md
      - Embedding: embedding.md
      - Projection: projection.md
      - Metrics: metrics.md
      - Chronoblox: chronoblox.md
      - Motifs and graphlets: motifs.md
      - dg2pix: dg2pix.md
      - The space-time cube: spacetime.md
      - Case studies: case-studies.md
  - Reference:
      - API overview: api.md
      - Functions and classes: reference.md
      - Input formats: formats.md
      - Data sets: datasets.md
      - Saved results: file-format.md
      - Limits: limits.md
      - Architecture: architecture.md
