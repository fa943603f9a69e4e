#!/usr/bin/env bash
# Runs studies afresh and compares each with its baseline. See docs/regression.md.
set -uo pipefail

usage() {
  cat <<'TEXT'
Usage: nightly.sh [--accept] [--work DIR] [--rtol X] [--atol X] [--chaos X] BASELINE STUDY...
  BASELINE     the folder of accepted runs, one for each study, named for its file
  --accept     make the new runs the baseline
  --work DIR   where the new runs, logs and JUnit files go [default: nightly]
The tolerances are those of `sweep diff`. SWEEP names the program [default: sweep].
Exits 0 if all match, 1 on drift or a missing baseline, 2 on bad input and 3 if the machine failed.
TEXT
}

refuse() { echo "nightly.sh: $1" >&2; exit 2; }

sweep=${SWEEP:-sweep} accept=false work=nightly tolerances=() words=()
while (($#)); do
  case $1 in
    --accept) accept=true ;;
    --work) work=${2:-}; [[ $work ]] || refuse "--work needs a folder."; shift ;;
    --rtol | --atol | --chaos) (($# > 1)) || refuse "$1 needs a number."; tolerances+=("$1" "$2"); shift ;;
    -h | --help) usage; exit 0 ;;
    -*) refuse "There is no option $1. See nightly.sh --help." ;;
    *) words+=("$1") ;;
  esac
  shift
done
((${#words[@]} > 1)) || { usage >&2; exit 2; }
baseline=${words[0]} studies=("${words[@]:1}")

name_of() { local file=${1##*/}; echo "${file%.*}"; }

command -v "$sweep" >/dev/null || refuse "Cannot find the program '$sweep'. Put it on PATH, or set SWEEP."
[[ $baseline && ! -f $baseline ]] || refuse "The first argument is the folder of baselines, not '$baseline'."
twice=$(for study in "${studies[@]}"; do name_of "$study"; done | sort | uniq -d | head -n 1)
[[ -z $twice ]] || refuse "Two studies have files named '$twice', and would share a baseline."
mkdir -p "$work" || exit 3
[[ ! $work -ef $baseline ]] || refuse "--work must not be the folder of baselines."

# The old baseline goes only once the new one is in its place.
adopt() {
  local new=$1 old=$2 aside
  if [[ -e $old && ! -f $old/run/manifest.json ]]; then
    echo "$old holds no run, and is left alone." >&2
    return 2
  fi
  mkdir -p "$baseline" && aside=$(mktemp -d "$baseline/.accepting.XXXXXX") && cp -R "$new" "$aside/new" &&
    { [[ ! -e $old ]] || mv "$old" "$aside/old"; } && mv "$aside/new" "$old" && rm -rf "$aside" || return 3
}

worst=0
for study in "${studies[@]}"; do
  name=$(name_of "$study")
  new=$work/$name old=$baseline/$name log=$work/$name.log code=0
  rm -f "$work/$name.xml"
  "$sweep" run "$study" --out "$new" --overwrite >"$log" 2>&1 || code=$?
  if ((code)); then
    verdict="FAILED TO RUN"
  elif $accept; then
    adopt "$new" "$old" 2>"$log" || code=$?
    ((code)) && verdict="NOT ACCEPTED" || verdict=accepted
  elif [[ ! -e $old ]]; then
    verdict="NO BASELINE" code=1
    echo "Check the run in $new, and make it the baseline with --accept." >"$log"
  else
    "$sweep" diff "$old" "$new" ${tolerances[@]+"${tolerances[@]}"} --junit "$work/$name.xml" >"$log" 2>&1 || code=$?
    case $code in 0) verdict=same ;; 1) verdict=DRIFT ;; *) verdict="NOT COMPARED" ;; esac
  fi
  echo "$name: $verdict"
  ((code == 0)) || sed 's/^/    /' "$log"
  ((code != 130 && code != 143)) || exit "$code"
  ((code <= worst)) || worst=$code
done
exit "$worst"
