#!/bin/sh
# Plots the first table of `make bench` in a Markdown file, as SVG. It needs gnuplot.
# Usage: plot.sh doc/performance.md >doc/performance.svg
set -eu
ratios=$(mktemp)
trap 'rm -f "$ratios"' EXIT

awk -F ' *[|] *' '
  isTable && NF == 0 { exit }
  $4 == "Solver" { isTable = 1 }
  isTable && $4 == "KForm" { name = $2; ++place }
  isTable && $7 ~ /^[0-9]/ {
    if (split($7, ratio, /[ ()-]+/) == 1) ratio[2] = ratio[3] = ratio[1]
    print name, place, ($4 == "RefMaxwell"), ratio[1], ratio[2], ratio[3]
  }
' "$1" >"$ratios"

gnuplot -e "ratios = '$ratios'" /dev/stdin <<'END'
set terminal svg size 720,400 font "sans-serif,13" background "white"
set xlabel "The peer's time over KForm's, warm"
set xrange [0:*]
set yrange [*:*] reverse
set autoscale yfix
set offsets 0, 0, 0.3, 0.3
set ytics noenhanced nomirror scale 0
set grid xtics
set key outside top center horizontal
set style fill solid noborder
set arrow from 1, graph 0 to 1, graph 1 nohead front dashtype 2
middle(peer) = column(3) == peer ? column(2) + 0.36 * (peer - 0.5) : NaN
plot for [peer = 0:1] ratios using 4:(middle(peer)):(0):4:(middle(peer) - 0.17):(middle(peer) + 0.17) \
       with boxxyerror linecolor rgb word("#4e79a7 #f28e2b", peer + 1) title word("'AMS or ADS' RefMaxwell", peer + 1), \
     for [peer = 0:1] ratios using 4:(middle(peer)):5:6 with xerrorbars pointtype -1 linecolor black notitle, \
     ratios using (0):2:ytic(1) with dots notitle
END
