# shellcheck shell=sh disable=SC2154
# How both launchers run the JVM; docs/internals/performance.md gives the reasons. They set $java,
# the program's path, and $jar. Any of these options can be overridden in JAVA_OPTS.

# The JVM's own messages go to standard error, since standard output may carry the stream.
quiet='-XX:-UsePerfData -XX:+DisplayVMOutputToStderr
  -Xlog:disable -Xlog:all=warning,cds*=off:stderr'

# The nursery's two survivor spaces each hold two seconds at 20 Mbit/s, so that packets die young.
# The rest of the heap starts small, and grows only with what is live.
serial_heap='-Xmn18m -XX:SurvivorRatio=1 -XX:TargetSurvivorRatio=100 -XX:MinHeapFreeRatio=20'
small=-Xms32m

# Each collection delays playout. It must neither copy lasting objects again nor meet fresh pages.
serial_heap="$serial_heap -XX:MaxTenuringThreshold=4"
small="$small -XX:+AlwaysPreTouch"

# The JIT's working memory is as large as the largest method that it builds, for each of its threads.
small="$small -XX:CICompilerCount=2 -XX:FreqInlineSize=100 -XX:MaxInlineLevel=6 -XX:InlineSmallCode=1000"
small="$small -XX:ReservedCodeCacheSize=64m"

# Huge pages, where Linux has them, spare the page faults that stall a starting or growing heap.
[ ! -d /sys/kernel/mm/transparent_hugepage ] ||
  grep -qs '\[never\]' /sys/kernel/mm/transparent_hugepage/enabled ||
  small="$small -XX:+UseTransparentHugePages"

classes=

is_agent() {
  case ${1:-} in send | receive | proxy | demo) true ;; *) false ;; esac
}

# The JVM does not start with two collectors, so the user's choice must replace the serial one.
names_collector() (
  set -f
  for word in ${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}; do
    case $word in
      @*) word=$(grep -sv '^ *#' "${word#@}") || continue ;;
      -XX:VMOptionsFile=*) word=$(grep -sv '^ *#' "${word#*=}") || continue ;;
    esac
    for name in G1 Z Parallel Shenandoah Epsilon; do
      case $word in *"-XX:+Use${name}GC"*) exit 0 ;; esac
    done
  done
  exit 1
)

# The archive is made in another folder.
case $java in /*) ;; *) java=$PWD/$java ;; esac

# Sets $classes to the place, in a folder, of the class archive for this JVM and this jar.
name_classes() {
  stem=$1/$(echo "$java $jar" | cksum | cut -d ' ' -f 1)
  # shellcheck disable=SC2012 # Only sizes and times matter, and stat is not portable.
  classes=$stem-$(LC_ALL=C TZ=UTC0 ls -nLi "$java" "$jar" | cksum | cut -d ' ' -f 1).jsa
}

# Sends an empty stream on the loopback interface and keeps the classes that this loads, ready
# parsed, which shortens every later start. A failure leaves an empty file, which the JVM ignores.
archive_classes() (
  set -f +e
  work=$(mktemp -d "$stem.XXXXXX") && cd "$work" || exit 0
  trap 'rm -rf "$work"' EXIT
  trap 'exit 1' INT TERM
  exec </dev/null >log 2>&1
  printf '%s\n' 'group = "239.255.77.255:9"' 'interface = "127.0.0.1"' 'key-file = "key"' >toml
  # An empty environment keeps the user's MENDCAST_* settings out of it.
  env -i "$java" -jar "$jar" keygen key
  # shellcheck disable=SC2086
  env -i "$java" -XX:+UseSerialGC $quiet -XX:DumpLoadedClassList=list -jar "$jar" send --input - --config toml
  env -i "$java" -XX:+UseSerialGC -Xshare:dump -XX:SharedClassListFile=list \
    -XX:SharedArchiveFile=jsa -cp "$jar" || : >jsa
  set +f
  for old in "$stem"-*.jsa; do [ "$old" = "$classes" ] || rm -f "$old"; done
  mv -f jsa "$classes" || true
)

launch() {
  set -f
  if ! names_collector; then
    quiet="-XX:+UseSerialGC $quiet"
    small="$small $serial_heap"
  fi
  # Java spells file names in the locale's character set, and a service's locale has only ASCII.
  [ "$(locale charmap 2>/dev/null)" != ANSI_X3.4-1968 ] || export LC_ALL=C.UTF-8
  is_agent "$@" || small=
  if [ -s "$classes" ]; then
    set -- "-XX:SharedArchiveFile=$classes" -jar "$jar" "$@"
  else
    set -- -jar "$jar" "$@"
  fi
  # shellcheck disable=SC2086 # These are lists of words.
  exec "$java" $quiet $small ${JAVA_OPTS:-} "$@"
}
