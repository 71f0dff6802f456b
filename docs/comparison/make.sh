#!/bin/sh
# Measures docs/comparison.md anew, and puts the tables and plots in place. It takes about two minutes on an idle machine.
# COGNERE_CORPUS names the folder of public problems, and COGNERE the command to measure.
set -eu
docs=$(cd "$(dirname "$0")/.." && pwd)
out=$(mktemp -d)
trap 'rm -r "$out"' EXIT
cd "${COGNERE_CORPUS:?Set it to the folder that holds ppddl/.}/ppddl/thesis"

blocks=blocksworld/domain.pddl,blocksworld
tires=triangle-tireworld/domain.pddl,triangle-tireworld
exploding=ex-blocksworld/domain.pddl,ex-blocksworld

for problem in $blocks/bw_5.pddl $blocks/bw_6-standin.pddl $tires/tire_2.pddl $tires/tire_3.pddl $tires/tire_5.pddl \
  $exploding/exbw_p02-n3-N5-s2.pddl $exploding/exbw_p03-n3-N6-s3.pddl
do
  ${COGNERE:-cognere} compare "$problem" -o "$out/chapter" --seeds 5 --time-limit 2 --threads 1 \
    --planner "cognere,label=Default" \
    --planner "leakage,label=Leakage: BF" \
    --planner "leakage,depth-probe=1,label=Leakage: BF + probe 1" \
    --planner "leakage,depth-probe=0,pricing=aStarAdd+modifiedBellmanFord,label=Leakage: A* + BF + probe 0" \
    --planner "ffReplan,label=FF-Replan" \
    --planner "robustFf,label=Robust-FF" > /dev/null
  { sed -n '/^## /,$p' "$out/chapter/summary.md"; echo; } >> "$out/chapter.md"
done

${COGNERE:-cognere} compare -o "$out/unmerged" --seeds 3 --time-limit 10 --threads 1 \
  $blocks/bw_5.pddl $blocks/bw_6-standin.pddl $tires/tire_2.pddl $exploding/exbw_p02-n3-N5-s2.pddl \
  --planner "leakage,merge-states=false,label=leakage" > /dev/null

${COGNERE:-cognere} compare -o "$out/others" --seeds 3 --time-limit 10 --threads 1 $blocks/bw_5.pddl $tires/tire_2.pddl \
  --planner singleGiveUp --planner farkas --planner valueIteration --planner rtdp --planner lrtdp --planner ilao \
  --planner primalLp --planner dualLp > /dev/null

# Replaces what stands between <!-- NAME --> and <!-- end --> by standard input.
splice() {
  { echo; cat; echo; } | cat -s > "$out/part"
  awk -v mark="<!-- $1 -->" -v part="$out/part" '
    $0 == "<!-- end -->" { skipping = 0 }
    !skipping { print }
    $0 == mark { skipping = 1; while ((getline line < part) > 0) print line }' "$docs/comparison.md" > "$out/page"
  cp "$out/page" "$docs/comparison.md"
}

# One row for each problem and planner, from a runs.csv: how many runs ended optimal, and the longest of them.
proofs() {
  awk -F, '
    BEGIN { print "| Problem | Planner | Proved | Slowest, ms | FP cost |\n| --- | --- | ---: | ---: | ---: |" }
    NR > 1 {
      key = $1 " | `" $2 "`"
      if (!runs[key]++) order[++count] = key
      if ($4 == "optimal") { proved[key]++; cost[key] = $10; if ($7 > slowest[key]) slowest[key] = $7 }
    }
    END {
      for (i = 1; i <= count; i++) {
        key = order[i]
        printf "| %s | %d/%d | %.1f | %g |\n", key, proved[key], runs[key], 1000 * slowest[key], cost[key]
      }
    }' "$1"
}

cp "$out"/chapter/*.svg "$docs/comparison/"
sed -e 's/^## /### /' -e 's/](\(.*\.svg\))$/](comparison\/\1)/' "$out/chapter.md" | splice chapter
proofs "$out/unmerged/runs.csv" | splice unmerged
proofs "$out/others/runs.csv" | splice others
