#!/usr/bin/env bash
# Prints each line of hand-written C#, JavaScript and TypeScript that is too wide, and fails if there is one.
set -euo pipefail
cd "$(dirname "$0")/.."
most=140

# Characters are counted, not bytes.
export LC_ALL=C.UTF-8
status=0
grep -rnE "^.{$most}." --include='*.cs' --include='*.js' --include='*.ts' \
  --exclude-dir={.git,bin,obj,artifacts,node_modules,generated,vendor,Migrations,Fixtures} . || status=$?
case $status in
  0) echo "The lines above are wider than $most columns. Let each statement do one thing." >&2; exit 1 ;;
  1) exit 0 ;;
  *) exit $status ;;
esac
