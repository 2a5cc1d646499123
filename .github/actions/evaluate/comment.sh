#!/usr/bin/env bash
# Writes the summary into this pull request's one comment, which a marker identifies.
set -euo pipefail

marker='<!-- skillverdict -->'
summary="$RUNNER_TEMP/skillverdict-results/summary.md"
body="$RUNNER_TEMP/skillverdict-comment.md"
issues="repos/$GITHUB_REPOSITORY/issues"

{
    echo "$marker"
    cat "$summary" 2>/dev/null || echo 'skillverdict could not run on the latest push; see its log.'
} >"$body"

ours=".[] | select(.user.type == \"Bot\" and (.body | startswith(\"$marker\"))) | .id"
id=$(gh api --paginate "$issues/$NUMBER/comments" --jq "$ours" | tail -n 1)
if [ -n "$id" ]; then
    gh api --silent --method PATCH "$issues/comments/$id" --field "body=@$body"
elif ! grep -q '^## No skill has changed' "$body"; then
    gh api --silent --method POST "$issues/$NUMBER/comments" --field "body=@$body"
fi
