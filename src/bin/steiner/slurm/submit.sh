#!/bin/sh
# Submits the parts that are incomplete, and a merge job that waits for them.
# Any arguments go to sbatch, such as --qos=long.
# shellcheck disable=SC2016
set -eu
steiner={{STEINER}}
dir={{DIR}}

cd "$dir"
# Slurm expands % in the whole path of a log, the working directory included.
logs=$(printf '%s\n' "$dir" | sed 's/%/%%/g')
missing=$("$steiner" status . --missing-parts {{PARTS}})

# Task numbers must stay below MaxArraySize, so each array is written FIRST_PART:TASK,TASK,...
arrays=$(printf '%s\n' "$missing" | awk -v size={{ARRAY_SIZE}} '
    NF == 0 { next }
    $1 >= end { first = $1 - $1 % size; end = first + size; printf " %d:%d", first, $1 - first; next }
    { printf ",%d", $1 - first }')

jobs=
for array in $arrays; do
    job=$(sbatch --parsable --output="$logs/part-%A_%a.log" "$@" --array="${array#*:}" array.sbatch "${array%%:*}")
    jobs=$jobs:${job%%;*}
    echo "Submitted the array job ${job%%;*}."
done

# With afterok, one failed task would leave the merge job waiting for ever.
job=$(sbatch --parsable --output="$logs/merge-%j.log" "$@" ${jobs:+"--dependency=afterany$jobs"} merge.sbatch)
echo "Submitted the merge job ${job%%;*}."
