name: Skills, weekly

on:
  schedule:
    - cron: "17 4 * * 1"
    # GitHub drops a cache that is unused for seven days, and the history lives in one.
    - cron: "17 4 * * 4"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: skills-weekly

jobs:
  track:
    if: github.event.schedule != '17 4 * * 4'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      # In your repository: OWNER/skillverdict/.github/actions/evaluate@COMMIT
      - uses: ./.github/actions/evaluate
        with:
          mode: weekly
          args: --backend anthropic --budget 25
        env:
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}

  keep-history:
    if: github.event.schedule == '17 4 * * 4'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/cache/restore@v5
        with:
          path: ${{ runner.temp }}/skillverdict-state
          key: skillverdict-weekly-
          restore-keys: skillverdict-weekly-
