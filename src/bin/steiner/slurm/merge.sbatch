#!/bin/sh
#SBATCH --job-name=steiner-merge
#SBATCH --nodes=1
#SBATCH --ntasks=1
{{DIRECTIVES}}
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=merge-%j.log
#
# Adds up the run. {{RESULT}} appears only if it is complete and passes every check.
# Otherwise this job fails, and its log names what is missing or wrong.
# shellcheck disable=SC2016
set -eu
steiner={{STEINER}}
dir={{DIR}}

threads=${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}
rm -f "$dir/{{RESULT}}"
result=$("$steiner" merge "$dir" --threads "$threads"{{JSON}})
printf '%s\n' "$result" >"$dir/.{{RESULT}}.$$"
mv "$dir/.{{RESULT}}.$$" "$dir/{{RESULT}}"
printf '%s\n' "$result"
