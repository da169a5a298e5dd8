#!/usr/bin/env bash
# Usage: launch-compiler.sh DEVICE_COMPILER HOST_COMPILER NVCC COMMAND...
# Runs COMMAND, with the device compiler in the host compiler's place if it depends on Kokkos. NVCC may be empty.
set -euo pipefail

device=$1 host=$2 nvcc=$3
shift 3
[[ " $* " == *" -DKOKKOS_DEPENDENCE "* && " $* " == *" $host "* ]] || exec "$@"

# A compiler cache in front of the host compiler goes with it.
while [[ $1 != "$host" ]]; do shift; done
shift
[[ $device == *nvcc_wrapper ]] || exec "$device" "$@"

export NVCC_WRAPPER_DEFAULT_COMPILER=$host
if [[ -n $nvcc ]]; then
  PATH=$(dirname "$nvcc"):$PATH
  unset CUDA_ROOT # nvcc_wrapper would prefer it to the PATH.
fi
arguments=() level=() previous=''
for argument; do
  [[ $previous != -o ]] || object=$argument
  previous=$argument
  case $argument in
    # nvcc takes one optimisation level, and no GNU dialect.
    -O*) level=("$argument") ;;
    -std=gnu*) arguments+=("${argument/gnu/c}") ;;
    # nvcc_wrapper passes its arguments through the shell a second time.
    -D*) arguments+=("${argument// /\\040}") ;;
    *) arguments+=("${argument// /\\ }") ;;
  esac
done
[[ " $* " == *" -Xptxas=-v "* ]] || exec "$device" "${level[@]}" "${arguments[@]}"

# The report stays beside the object, so that it is still there when the object is up to date.
status=0
"$device" "${level[@]}" "${arguments[@]}" 2>"$object.resources" || status=$?
grep -v -e '^ptxas info' -e 'bytes stack frame' "$object.resources" >&2 || true
exit $status
