#!/usr/bin/env bash
# The start of all that one use of the action names: folders, cache, artifact and comment.
set -euo pipefail

# No hyphen is left, so one label's cache keys are never a prefix of another's.
safe=$(printf %s "$NAME" | LC_ALL=C tr -c 'A-Za-z0-9.\200-\377' _)
echo "label=skillverdict${safe:+_$safe}" >>"$GITHUB_OUTPUT"
