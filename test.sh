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
logs=$(mktemp -d)
V2G_TEST_PROGRAM=$([ -z "$filter" ] && echo published || echo built)
export V2G_TEST_POSTGRES V2G_TEST_PROGRAM V2G_TEST_FOLDER=$logs
trap 'wait; scripts/postgres.sh remove "$V2G_TEST_POSTGRES"; rm -rf "$logs"' EXIT

status=0
test_project() {
  dotnet test "$1" -c Release --no-build --blame-hang-timeout 5m --blame-hang-dump-type none ${filter:+--filter "$filter"} \
    | tee -a "$logs/dotnet.log" || status=1
}

if [ -z "$filter" ]; then
  need_node_and_chromium
  need_prometheus
  (cd web && npm ci --silent) &
  installing=$!
fi

dotnet build V2GService.sln -c Release -v quiet

# The browser spends much of its time waiting, so it runs beside the first .NET tests. The lint then gets the time that the rest leave.
web_and_lint() {
  local result=0
  (cd web && npm test --silent) >"$logs/web.log" 2>&1 || result=1
  if [ -n "${V2G_LINT:-}" ]; then
    nice -n 19 scripts/lint.sh >>"$logs/web.log" 2>&1 || result=1
  fi
  return $result
}

if [ -z "$filter" ]; then
  wait "$installing"
  web_and_lint &
  checking=$!
fi

# One after another: each wants every core, and tests that crowd each other miss their leases.
for project in tests/*.Tests; do
  test_project "$project"
done

if [ -z "$filter" ]; then
  wait "$checking" || status=1
  cat "$logs/web.log"
fi

awk -v status=$status '
  /^(Passed|Failed)! +- Failed:/ { failed += $4; passed += $6 }
  /^# pass / { passed += $3 }
  /^# (fail|cancelled) / { failed += $3 }
  END { printf "%d passed, %d failed\n", passed, failed ? failed : status }' "$logs"/*.log
exit $status
