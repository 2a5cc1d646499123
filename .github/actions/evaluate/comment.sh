#!/usr/bin/env bash
# Writes the summary into this pull request's one comment, which a marker identifies.
set -euo pipefail

# The gate alone decides the job, also where the token is read-only, as a fork's is.
trap 'echo "::warning::No comment was written. Does the token have pull-requests: write?"; exit 0' ERR

label="${LABEL:-skillverdict}"
marker="<!-- $label -->"
summary="$RUNNER_TEMP/$label-results/summary.md"
body="$RUNNER_TEMP/$label-comment.md"
issues="repos/$GITHUB_REPOSITORY/issues"

{
    echo "$marker"
    [ "$label" = skillverdict ] || printf '`%s`\n\n' "${label#skillverdict_}"
    cat "$summary" 2>/dev/null || echo 'skillverdict could not run on the latest push; see its log.'
} >"$body"

# A personal token writes as its owner. The workflow's own is a bot's, and may not ask for its name.
login=$(gh api user --jq .login 2>/dev/null) || login=
by_us=".user.type == \"Bot\" or .user.login == \"$login\""
ours=".[] | select(($by_us) and (.body | startswith(\"$marker\"))) | .id"
id=$(gh api --paginate "$issues/$NUMBER/comments" --jq "$ours" | tail -n 1)
if [ -n "$id" ]; then
    gh api --silent --method PATCH "$issues/comments/$id" --field "body=@$body"
elif ! grep -q '^## No skill has changed' "$body"; then
    gh api --silent --method POST "$issues/$NUMBER/comments" --field "body=@$body"
fi
