name: Publish the book
on:
  push:
    branches: [main]
permissions:
  contents: write
concurrency: pages
jobs:
  book:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python3 run.py book
        env:
          RBO_FLP_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      # A branch, not a Pages artifact, because Binder and Colab read the notebooks from it.
      - run: pipx run ghp-import --no-jekyll --no-history --push _build/html
