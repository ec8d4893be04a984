# conda env create && conda activate rbo-flp && rbo-flp lab
name: rbo-flp
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      # The dependencies are those of pyproject.toml.
      - -c constraints.txt
      - -e .[lab]
