format: jb-book
root: notebooks/index
parts:
  - caption: Build it yourself
    chapters:
      - file: notebooks/build_location
      - file: notebooks/build_adversary
      - file: notebooks/build_follower
      - file: notebooks/build_algorithm
  - caption: The paper
    chapters:
      - file: notebooks/model
      - file: notebooks/propositions
      - file: notebooks/algorithm
      - file: notebooks/data
      - file: notebooks/table3
      - file: notebooks/risk
      - file: notebooks/capacity
      - file: notebooks/penalty
  - caption: Beyond the paper
    chapters:
      - file: notebooks/study
      - file: notebooks/speed
      - file: notebooks/missing_routes
      - file: notebooks/operators
      - file: notebooks/playground
      - file: notebooks/own_network
      - file: notebooks/conclusions
  - caption: Reference
    chapters:
      - file: book/rerun
      - file: book/command-line
      - file: book/file-formats
      - file: book/api
      - file: notebooks/architecture
      - file: book/paper-notes
      - file: book/instructors
      - file: book/glossary
      - file: book/bibliography
