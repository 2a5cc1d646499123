name: skillverdict
description: Evaluate agent skills on a pull request, or track them week by week.

inputs:
  mode:
    description: "`pull-request` or `weekly`."
    default: pull-request
  path:
    description: The folder below which the skills are.
    default: "."
  base:
    description: The branch that a pull request is compared with.
    default: ${{ github.base_ref }}
  args:
    description: More flags, split at spaces and line breaks, such as `--budget 5`.
    default: ""
  name:
    description: Tells apart several uses in one repository. Each has its own cache, artifact and comment.
    default: ""
  comment:
    description: Whether to keep one comment on the pull request up to date.
    default: "true"
  token:
    description: The token that writes that comment.
    default: ${{ github.token }}

outputs:
  exit-code:
    description: 0 passed, 1 a gate failed or an alarm, 2 bad input, 3 could not measure.
    value: ${{ steps.run.outputs.code }}

runs:
  using: composite
  steps:
    - name: Name
      id: label
      shell: bash
      env:
        NAME: ${{ inputs.name }}
      run: bash "$GITHUB_ACTION_PATH/label.sh"

    - uses: actions/setup-python@v6
      id: python
      with:
        python-version: "3.12"
        update-environment: false

    - name: Install
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        checkout="$GITHUB_ACTION_PATH/../../.."
        "$PYTHON" -m venv "$RUNNER_TEMP/skillverdict-venv"
        "$RUNNER_TEMP/skillverdict-venv/bin/pip" install --quiet \
          --constraint "$checkout/.ci/constraints.txt" "$checkout"

    # Kept outside the checkout, so that a branch cannot commit answers of its own.
    - uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/${{ steps.label.outputs.label }}-state
        key: ${{ steps.label.outputs.label }}-${{ inputs.mode }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: ${{ steps.label.outputs.label }}-${{ inputs.mode }}-

    - name: Evaluate
      id: run
      shell: bash
      env:
        LABEL: ${{ steps.label.outputs.label }}
        MODE: ${{ inputs.mode }}
        SKILLS: ${{ inputs.path }}
        BASE: ${{ inputs.base }}
        ARGS: ${{ inputs.args }}
      run: PATH="$PATH:$RUNNER_TEMP/skillverdict-venv/bin" bash "$GITHUB_ACTION_PATH/evaluate.sh"

    - uses: actions/cache/save@v5
      if: always()
      with:
        path: ${{ runner.temp }}/${{ steps.label.outputs.label }}-state
        key: ${{ steps.label.outputs.label }}-${{ inputs.mode }}-${{ github.run_id }}-${{ github.run_attempt }}

    - uses: actions/upload-artifact@v6
      if: always()
      with:
        name: ${{ steps.label.outputs.label }}-${{ github.job }}-${{ github.run_attempt }}
        path: ${{ runner.temp }}/${{ steps.label.outputs.label }}-results
        if-no-files-found: ignore

    - name: Comment
      if: >-
        inputs.comment == 'true' && inputs.mode != 'weekly'
        && github.event.pull_request.head.repo.full_name == github.repository
      shell: bash
      env:
        GH_TOKEN: ${{ inputs.token }}
        LABEL: ${{ steps.label.outputs.label }}
        NUMBER: ${{ github.event.pull_request.number }}
      run: bash "$GITHUB_ACTION_PATH/comment.sh"

    - name: Gate
      shell: bash
      env:
        CODE: ${{ steps.run.outputs.code }}
      run: exit "$CODE"
