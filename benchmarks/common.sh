# shellcheck shell=bash
# What the scripts of this folder share.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
script=$(basename "$0")

# Takes PROGRAM:PACKAGE pairs, and stops at the first program that is missing.
need() {
  for pair in "$@"; do
    if ! command -v "${pair%:*}" >/dev/null; then
      echo "$script: cannot find ${pair%:*}; install ${pair#*:}" >&2
      exit 1
    fi
  done
}

need_lab() {
  need ip:iproute2 nft:nftables unshare:util-linux nsenter:util-linux setpriv:util-linux
}

# Builds the product and the benchmarks if their sources are newer, then runs java with these
# arguments. Both builds happen now, since the lab's hosts cannot reach a Maven repository.
run_java() {
  local jar=$root/benchmarks/target/quick/benchmarks.jar
  "$root/mendcast" --version >/dev/null
  if [[ ! -f $jar || -n $(find "$root"/pom.xml "$root"/*/pom.xml "$root"/*/src/main -newer "$jar") ]]; then
    echo "$script: building" >&2
    (cd "$root" && mvn --batch-mode --quiet -Dquick -Dmaven.test.skip -pl benchmarks -am package) >&2
    touch "$jar"
  fi
  exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" --add-exports=java.base/jdk.internal.module=ALL-UNNAMED \
    -Dmendcast.root="$root" -cp "$jar" "$@"
}
