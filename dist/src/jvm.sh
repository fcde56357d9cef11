# shellcheck shell=sh disable=SC2154
# How both launchers run the JVM. They set $java, the program's path, $jar, and $options, the path of
# jvm.options.

classes=

is_agent() {
  case ${1:-} in share | send | receive | watch | proxy | demo) true ;; *) false ;; esac
}

# Prints the options that the user gives the JVM, with those in the files that they name.
users_options() (
  set -f
  for word in ${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}; do
    case $word in
      @*) grep -sv '^ *#' "${word#@}" || true ;;
      -XX:VMOptionsFile=*) grep -sv '^ *#' "${word#*=}" || true ;;
      *) printf '%s\n' "$word" ;;
    esac
  done
)

# The JVM does not start with two collectors, so the user's choice must replace the serial one.
names_collector() {
  for name in G1 Z Parallel Shenandoah Epsilon; do
    case $users in *"-XX:+Use${name}GC"*) return 0 ;; esac
  done
  return 1
}

# Our options for the compilers only work together, so the user's choice replaces them all.
names_compilers() {
  case $users in
    *TieredCompilation* | *TieredStopAtLevel* | *CompilationMode* | *+UseJVMCICompiler*) true ;;
    *) false ;;
  esac
}

users=$(users_options)

# The archive is made in another folder.
case $java in /*) ;; *) java=$PWD/$java ;; esac

# Sets $chosen to the options of the named parts of jvm.options.
choose() {
  chosen='' part=''
  while read -r line; do
    case $line in
      '# ['*']') part=${line#'# ['} part=${part%']'} ;;
      -*) case " $* " in *" $part "*) chosen="$chosen $line" ;; esac ;;
    esac
  done <"$options"
}

# Sets $classes to the place, in a folder, of the class archive for this JVM and this jar.
name_classes() {
  stem=$1/$(echo "$java $jar" | cksum | cut -d ' ' -f 1)
  # shellcheck disable=SC2012 # Only sizes and times matter, and stat is not portable.
  classes=$stem-$(LC_ALL=C TZ=UTC0 ls -nLi "$java" "$jar" | cksum | cut -d ' ' -f 1).jsa
}

# Sends an empty stream on the loopback interface and keeps the classes that this loads, ready
# parsed, which shortens every later start. From Java 24 on they are kept linked too (JEP 483). A
# failure leaves an empty file, which is not used.
archive_classes() (
  set -f +e
  work=$(mktemp -d "$stem.XXXXXX") && cd "$work" || exit 0
  trap 'rm -rf "$work"' EXIT
  trap 'rm -f "$classes"; exit 1' HUP INT TERM
  exec </dev/null >log 2>&1
  printf '%s\n' 'group = "239.255.77.255:9"' 'interface = "127.0.0.1"' 'key-file = "key"' >toml
  # An empty environment keeps the user's MENDCAST_* settings out of it.
  set -- nice env -i "$java" -XX:+UseSerialGC -XX:TieredStopAtLevel=1
  "$@" -jar "$jar" keygen key
  choose messages
  # shellcheck disable=SC2086
  "$@" $chosen -XX:DumpLoadedClassList=list -jar "$jar" send --input - --config toml
  "$@" -XX:+IgnoreUnrecognizedVMOptions -XX:+AOTClassLinking -Xshare:dump \
    -XX:SharedClassListFile=list -XX:SharedArchiveFile=jsa -cp "$jar" || : >jsa
  set +f
  for old in "$stem"-*.jsa; do [ "$old" = "$classes" ] || rm -f "$old"; done
  mv -f jsa "$classes" || true
)

# Makes the archive that a bundle brings along, beside the jar and with the jar's time.
archive_classes_beside_jar() {
  stem=${jar%.jar}
  classes=$stem.jsa
  archive_classes
  [ -s "$classes" ] && touch -r "$jar" "$classes"
}

# Sets $classes to that archive, unless the jar has been copied without its time: the JVM would
# then refuse it.
use_classes_beside_jar() {
  set -- "${jar%.jar}.jsa"
  # shellcheck disable=SC3013 # Every shell has -nt and -ot.
  [ -s "$1" ] && [ ! "$1" -nt "$jar" ] && [ ! "$1" -ot "$jar" ] && classes=$1
}

# Makes a missing archive without anyone waiting for it. An empty file tells other starts that it is
# being made, or has failed; after a day, one of them tries again.
archive_classes_in_background() {
  [ ! -s "$classes" ] || return 0
  (
    find "$classes" -mtime +0 -exec rm -f {} + || true
    set -C
    true >"$classes" || exit 0
    set +C
    # It outlives this subshell, so it is no child of the JVM, and holds none of its streams.
    archive_classes &
  ) </dev/null >/dev/null 2>&1
}

# Before 24, Java archives only its own classes if the jar's path needs escapes in a URL, as a space
# or an accent does.
archives_our_classes() {
  case $jar in
    *[!-/._+~@,0-9abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ]*)
      grep -Eqs '^JAVA_VERSION="(2[4-9]|[3-9][0-9])' "${java%/bin/java}/release"
      ;;
  esac
}

launch() {
  set -f
  parts=messages
  names_collector || parts="$parts collector"
  # Commands that only compute are quickest with the JVM's own heap and compilers.
  if is_agent "$@"; then
    names_collector || parts="$parts heap"
    names_compilers || parts="$parts compilers"
  fi
  choose "$parts"
  # Java spells file names in the locale's character set, and a service's locale has only ASCII.
  [ "$(locale charmap 2>/dev/null)" != ANSI_X3.4-1968 ] || export LC_ALL=C.UTF-8
  set -- -jar "$jar" "$@"
  if [ -s "$classes" ]; then
    set -- "-XX:SharedArchiveFile=$classes" "$@"
    ! archives_our_classes || set -- -Dmendcast.cached=true "$@"
    # A power cut can leave holes in an archive that was made here. Unchecked, they crash every start.
    [ "$classes" = "${jar%.jar}.jsa" ] || set -- -XX:+VerifySharedSpaces "$@"
  fi
  # shellcheck disable=SC2086 # These are lists of words.
  exec "$java" $chosen ${JAVA_OPTS:-} "$@"
}
