#!/usr/bin/env bash
# Runs every test, installing what is missing and starting a throwaway PostgreSQL.
#   ./test.sh            everything
#   ./test.sh FILTER     only the .NET tests whose names contain FILTER
set -euo pipefail
cd "$(dirname "$0")"
source scripts/packages.sh
use_unpacked_tools
export MSBUILDDISABLENODEREUSE=1

log=$(mktemp)
V2G_TEST_POSTGRES=$(scripts/postgres.sh create)
export V2G_TEST_POSTGRES
trap 'scripts/postgres.sh remove "$V2G_TEST_POSTGRES"; rm -f "$log"' EXIT

status=0
dotnet build V2GService.sln -c Release -v quiet

# One project at a time: the solvers and the processes under test each want every core.
for project in tests/*.Tests; do
  dotnet test "$project" -c Release --no-build --blame-hang-timeout 5m --blame-hang-dump-type none ${1:+--filter "$1"} | tee -a "$log" || status=1
done

if [ $# = 0 ]; then
  need_node_and_chromium
  (cd web && npm ci --silent && npm test --silent) | tee -a "$log" || status=1
fi

awk -v status=$status '
  /^(Passed|Failed)! +- Failed:/ { failed += $4; passed += $6 }
  /^# pass / { passed += $3 }
  /^# (fail|cancelled) / { failed += $3 }
  END { printf "%d passed, %d failed\n", passed, failed ? failed : status }' "$log"
exit $status
