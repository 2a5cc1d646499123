name: Skills

on: pull_request

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: skills-${{ github.event.pull_request.number }}

jobs:
  evaluate:
    # A fork's pull request gets no secrets, and so has no model to call.
    if: github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
          persist-credentials: false
      # In your repository: OWNER/skillverdict/.github/actions/evaluate@COMMIT
      - uses: ./.github/actions/evaluate
        with:
          args: --backend anthropic --budget 10
        env:
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
