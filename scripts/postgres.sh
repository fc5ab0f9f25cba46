#!/usr/bin/env bash
# A throwaway PostgreSQL on loopback, for tests and benchmarks.
#   postgres.sh create          makes and starts one, and prints its folder
#   postgres.sh connection DIR  prints its connection string
#   postgres.sh standby DIR     makes and starts a standby of it, and prints that one's folder
#   postgres.sh pooler DIR      starts PgBouncer in transaction mode before it, and prints its port
#   postgres.sh stop|start|freeze|thaw|promote|remove DIR
set -euo pipefail
source "$(dirname "$0")/packages.sh"
use_unpacked_tools
need_postgres >&2
bin=$(postgres_bin)

# The server refuses to run as root.
run() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u nobody -- "$@"); else "$@"; fi; }
start() { run "$bin/pg_ctl" -D "$1/data" -l "$1/log" -s -w -o "-p $(cat "$1/port") -k '' -c listen_addresses=127.0.0.1" start </dev/null >/dev/null 2>&1; }

random_port() { echo $((20000 + RANDOM % 10000)); }

new_folder() {
  dir=$(mktemp -d /tmp/v2g-postgres.XXXXXX)
  cat >"$dir/password"
  [ "$(id -u)" != 0 ] || chown -R nobody "$dir"
}

start_on_free_port() {
  for _ in 1 2 3 4 5; do
    random_port >"$1/port"
    if start "$1"; then echo "$1"; return; fi
  done
  cat "$1/log" >&2
  return 1
}

# The postmaster goes first, so that it starts no child after they are listed. A child may end meanwhile.
signal() {
  local postmaster
  postmaster=$(head -n 1 "$2/data/postmaster.pid")
  kill "-$1" "$postmaster"
  for child in $(grep -lsx "PPid:.$postmaster" /proc/[0-9]*/status | cut -d / -f 3); do kill "-$1" "$child" 2>/dev/null || true; done
}

# Two sessions are the fewest that the service can start with.
start_pooler() {
  local port
  echo "\"v2g\" \"$(cat "$1/password")\"" >"$1/pooler.users"
  for _ in 1 2 3 4 5; do
    port=$(random_port)
    printf '%s\n' '[databases]' "* = host=127.0.0.1 port=$(cat "$1/port")" '[pgbouncer]' 'pool_mode = transaction' \
      'default_pool_size = 2' 'server_round_robin = 1' 'listen_addr = 127.0.0.1' "listen_port = $port" 'unix_socket_dir =' \
      'auth_type = scram-sha-256' "auth_file = $1/pooler.users" "pidfile = $1/pooler.pid" "logfile = $1/pooler.log" >"$1/pooler.ini"
    run "$(pgbouncer_program)" -d -q "$1/pooler.ini" </dev/null >/dev/null 2>&1
    for _ in $(seq 100); do
      if grep -qs 'process up' "$1/pooler.log"; then echo "$port"; return; fi
      sleep 0.1
    done
  done
  cat "$1/pooler.log" >&2
  return 1
}

case "${1:-}" in
  create)
    new_folder < <(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
    run "$bin/initdb" -D "$dir/data" -U v2g -A scram-sha-256 --pwfile "$dir/password" -E UTF8 --no-locale --no-sync >/dev/null
    start_on_free_port "$dir"
    ;;
  standby)
    new_folder <"$2/password"
    PGPASSWORD=$(cat "$2/password") run "$bin/pg_basebackup" -D "$dir/data" -h 127.0.0.1 -p "$(cat "$2/port")" -U v2g -R -c fast --no-sync
    start_on_free_port "$dir"
    ;;
  pooler)
    need_pgbouncer >&2
    start_pooler "$2"
    ;;
  freeze) signal STOP "$2" ;;
  thaw) signal CONT "$2" ;;
  promote) run "$bin/pg_ctl" -D "$2/data" -s -w promote ;;
  connection) echo "Host=127.0.0.1;Port=$(cat "$2/port");Username=v2g;Password=$(cat "$2/password")" ;;
  start) start "$2" ;;
  stop) run "$bin/pg_ctl" -D "$2/data" -s -w -m fast stop ;;
  remove)
    [ ! -f "$2/pooler.pid" ] || kill -KILL "$(cat "$2/pooler.pid")" || true
    [ ! -f "$2/data/postmaster.pid" ] || signal CONT "$2" || true
    run "$bin/pg_ctl" -D "$2/data" -s -w -m immediate stop 2>/dev/null || true
    rm -rf "${2:?}/data" "$2/log" "$2/port" "$2/password" "$2"/pooler.*
    rmdir "$2"
    ;;
  *) sed -n '2,7s/^# *//p' "$0" >&2; exit 2 ;;
esac
