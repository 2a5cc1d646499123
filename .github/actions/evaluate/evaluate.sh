#!/usr/bin/env bash
# Always succeeds, and hands the exit code on, so that a failed gate still gets its comment.
set -u

label="${LABEL:-skillverdict}"
state="$RUNNER_TEMP/$label-state"
results="$RUNNER_TEMP/$label-results"
IFS=$' \t\r\n' read -r -d '' -a more <<<"$ARGS" # every line, not just the first
mkdir -p "$state"
# The flags go before a skillverdict.yaml, which is the branch's to change.
common=("$SKILLS" --results-dir "$results" --store "$state/history.db" --shell off)

if [ "$MODE" = weekly ]; then
    skillverdict weekly "${common[@]}" ${more[@]+"${more[@]}"}
else
    skillverdict eval "${common[@]}" --against "origin/$BASE" --fail-on worse \
        --reuse --cache-dir "$state/cache" --reporter console \
        --reporter "markdown:$results/summary.md" --reporter "html:$results/report.html" ${more[@]+"${more[@]}"}
fi
echo "code=$?" >>"$GITHUB_OUTPUT"
