#!/usr/bin/env bash
# A throwaway PostgreSQL on loopback, for tests and benchmarks.
#   postgres.sh create          makes and starts one, and prints its folder
#   postgres.sh connection DIR  prints its connection string
#   postgres.sh stop|start|remove DIR
set -euo pipefail
source "$(dirname "$0")/packages.sh"
use_unpacked_tools
need_postgres >&2
bin=$(postgres_bin)

# The server refuses to run as root.
run() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u nobody -- "$@"); else "$@"; fi; }
start() { run "$bin/pg_ctl" -D "$1/data" -l "$1/log" -s -w -o "-p $(cat "$1/port") -k '' -c listen_addresses=127.0.0.1" start </dev/null >/dev/null 2>&1; }

case "${1:-}" in
  create)
    dir=$(mktemp -d /tmp/v2g-postgres.XXXXXX)
    od -An -N16 -tx1 /dev/urandom | tr -d ' \n' >"$dir/password"
    [ "$(id -u)" != 0 ] || chown -R nobody "$dir"
    run "$bin/initdb" -D "$dir/data" -U v2g -A scram-sha-256 --pwfile "$dir/password" -E UTF8 --no-locale --no-sync >/dev/null
    for _ in 1 2 3 4 5; do
      echo $((20000 + RANDOM % 10000)) >"$dir/port"
      if start "$dir"; then echo "$dir"; exit 0; fi
    done
    cat "$dir/log" >&2
    exit 1
    ;;
  connection) echo "Host=127.0.0.1;Port=$(cat "$2/port");Username=v2g;Password=$(cat "$2/password")" ;;
  start) start "$2" ;;
  stop) run "$bin/pg_ctl" -D "$2/data" -s -w -m fast stop ;;
  remove)
    run "$bin/pg_ctl" -D "$2/data" -s -w -m immediate stop 2>/dev/null || true
    rm -rf "${2:?}/data" "$2/log" "$2/port" "$2/password"
    rmdir "$2"
    ;;
  *) sed -n '2,5s/^# *//p' "$0" >&2; exit 2 ;;
esac
