# shellcheck shell=bash
# Sourced by test.sh. Installs Debian or Ubuntu packages: system-wide where that is allowed, else unpacked into a
# folder of the user's own, which is then put on the paths.

TOOLS="${XDG_CACHE_HOME:-$HOME/.cache}/v2g-service"

use_unpacked_tools() {
  [ -d "$TOOLS" ] || return 0
  export PATH="$TOOLS/nodejs/bin:$TOOLS/root/usr/lib/chromium:$TOOLS/root/usr/bin:$PATH"
  local libraries
  libraries="$TOOLS/root/usr/lib/$(uname -m)-linux-gnu"
  export LD_LIBRARY_PATH="$libraries:$libraries/pulseaudio:$TOOLS/root/lib/$(uname -m)-linux-gnu${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
}

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "Install these with your package manager, then run this again: $*" >&2
    return 1
  fi

  echo "Installing $*"
  local as_root=()
  if [ "$(id -u)" = 0 ] || { as_root=(sudo -n) && sudo -n true 2>/dev/null; }; then
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
  else
    mkdir -p "$TOOLS"/{lists/partial,cache/archives/partial,root}
    local own=(-qq -o "Dir::State::Lists=$TOOLS/lists" -o "Dir::Cache=$TOOLS/cache" -o Debug::NoLocking=1)
    apt-get "${own[@]}" update
    apt-get "${own[@]}" install -y --no-install-recommends --download-only --reinstall "$@"
    for package in "$TOOLS"/cache/archives/*.deb; do dpkg -x "$package" "$TOOLS/root" && rm "$package"; done
    use_unpacked_tools
  fi
}

# Prints the folder of the newest PostgreSQL server programs, if there is one.
postgres_bin() {
  local found
  found=$(find /usr/lib/postgresql "$TOOLS/root/usr/lib/postgresql" -name initdb 2>/dev/null | sort -V | tail -n 1)
  found=${found:-$(command -v initdb || true)}
  [ -z "$found" ] || dirname "$found"
}

need_postgres() {
  [ -n "$(postgres_bin)" ] || install_packages postgresql
}

# Prints the path of PgBouncer, if there is one.
pgbouncer_program() {
  PATH="$PATH:/usr/sbin:$TOOLS/root/usr/sbin" command -v pgbouncer || true
}

need_pgbouncer() {
  [ -n "$(pgbouncer_program)" ] || install_packages pgbouncer
}

# For the test of the live sites' dashboard.
need_prometheus() {
  command -v prometheus >/dev/null || install_packages prometheus
}

# For the tests of the install from a git URL, and of the Python example.
need_git_and_python() {
  command -v git >/dev/null || install_packages git
  command -v python3 >/dev/null || install_packages python3
}

# From 20.19 on, Node loads the page's modules as they are, with no package.json beside them.
node_is_recent() {
  [ "$(node -p 'process.features.require_module')" = true ]
}

install_recent_node() {
  if ! command -v micromamba >/dev/null; then
    echo "The page's checks need Node 20.19 or later, and this is $(node --version). Install that or micromamba, then run this again." >&2
    return 1
  fi

  echo "Installing Node from conda-forge"
  micromamba create -y -q -p "$TOOLS/nodejs" --override-channels -c conda-forge 'nodejs>=20.19,<21'
  use_unpacked_tools
}

# For the web page's checks only; the service itself needs neither.
need_node_and_chromium() {
  command -v npm >/dev/null || install_packages nodejs npm
  node_is_recent || install_recent_node

  CHROMIUM=${CHROMIUM:-$(command -v chromium chromium-browser google-chrome | head -n 1 || true)}
  if [ -z "$CHROMIUM" ]; then
    install_packages chromium fonts-liberation
    CHROMIUM=$(command -v chromium)
  fi
  export CHROMIUM
}
