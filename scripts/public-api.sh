#!/usr/bin/env bash
# Brings PublicAPI.Unshipped.txt of Domain and Optimization up to date: adds new public members, and drops those that
# were never released and are gone. PublicAPI.Shipped.txt is left alone, so a change to a released member still fails.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C.UTF-8 DOTNET_CLI_UI_LANGUAGE=en

# Prints the members that the last build's diagnostics of one code name.
named() { sed -nE "s/.*: error $1: Symbol '(.*)' is (not )?part of the declared .*/\1/p" <<<"$output"; }

for project in src/Domain src/Optimization; do
  output=$(dotnet build "$project" -c Release -v quiet -tl:off 2>&1) && continue
  list=$project/PublicAPI.Unshipped.txt
  members=$({ tail -n +2 "$list"; named RS0016; } | sort -u | { grep -vxFf <(named RS0017) || true; })
  printf '%s\n' '#nullable enable' ${members:+"$members"} >"$list"

  # Whatever still fails is for a person to mend.
  dotnet build "$project" -c Release -v quiet -tl:off
done
