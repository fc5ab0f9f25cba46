#!/usr/bin/env bash
# Runs every test, installing what is missing and starting a throwaway PostgreSQL.
#   ./test.sh             everything
#   ./test.sh FILTER      only the .NET tests whose names contain FILTER
#   V2G_LINT=1 ./test.sh  everything, with scripts/lint.sh beside it
set -euo pipefail
cd "$(dirname "$0")"
source scripts/packages.sh
use_unpacked_tools
export MSBUILDDISABLENODEREUSE=1

filter=${1:-}
need_pgbouncer
need_git_and_python
V2G_TEST_POSTGRES=$(scripts/postgres.sh create)
export V2G_TEST_POSTGRES
logs=$(mktemp -d)
trap 'wait; scripts/postgres.sh remove "$V2G_TEST_POSTGRES"; rm -rf "$logs"' EXIT

status=0
test_project() {
  dotnet test "$1" -c Release --no-build --blame-hang-timeout 5m --blame-hang-dump-type none ${filter:+--filter "$filter"} \
    | tee -a "$logs/dotnet" || status=1
}

if [ -z "$filter" ]; then
  need_node_and_chromium
  (cd web && npm ci --silent) &
  installing=$!
fi

dotnet build V2GService.sln -c Release -v quiet

if [ -z "$filter" ]; then
  wait "$installing"
  if [ -n "${V2G_LINT:-}" ]; then
    nice -n 19 scripts/lint.sh >"$logs/lint" 2>&1 &
    linting=$!
  fi
fi

# One after another: each wants every core, and tests that crowd each other miss their leases. The lint runs on spare processor time.
for project in tests/*.Tests; do
  test_project "$project"
done

if [ -z "$filter" ]; then
  # The lint and the page's tests generate the same file.
  if [ -n "${linting:-}" ]; then
    wait "$linting" || status=1
    cat "$logs/lint"
  fi
  (cd web && npm test --silent) | tee "$logs/web" || status=1
fi

awk -v status=$status '
  /^(Passed|Failed)! +- Failed:/ { failed += $4; passed += $6 }
  /^# pass / { passed += $3 }
  /^# (fail|cancelled) / { failed += $3 }
  END { printf "%d passed, %d failed\n", passed, failed ? failed : status }' "$logs"/*
exit $status
