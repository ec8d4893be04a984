title: Robust bilevel facility location
author: the rbo-flp contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "assignments", "dist", "lab", "rbo_flp", "tests", "**/outputs"]

execute:
  execute_notebooks: "off"  # papermill runs them; see rbo_flp/book/publish/extension.py

bibtex_bibfiles: [book/references.bib]

repository:
  url: ""  # set by the environment variable RBO_FLP_REPOSITORY
launch_buttons:
  binderhub_url: ""
  colab_url: ""

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath]

html:
  extra_footer: >-
    An independent reproduction of a paper by Hu, Li, Tang and Zeng. Its authors had no part in it.

sphinx:
  extra_extensions:
    - rbo_flp.book.publish.extension
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
  recursive_update: true
  config:
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_context: {default_mode: light}
    html_theme_options: {navbar_persistent: [], logo: {text: Robust bilevel facility location}}
    mathjax3_config: {chtml: {displayAlign: left, displayIndent: 0.5em}}  # the start stays on a phone
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    nb_merge_streams: true
    nb_render_markdown_format: myst
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
