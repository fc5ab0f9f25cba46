#!/usr/bin/env bash
# What the build does not check: the width of lines, the layout of C#, and the web page's lint and types. Needs a build and npm ci first.
set -euo pipefail
cd "$(dirname "$0")/.."

status=0
scripts/line-width.sh || status=1
dotnet format V2GService.sln --verify-no-changes --no-restore || status=1
(cd web && npm run --silent check) || status=1
exit $status
