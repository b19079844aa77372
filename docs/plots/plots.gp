# Run by "./build.sh plots", which sets `data` to the folder of the CSV files.
set datafile separator ','
set grid
set key top left
set for [i=1:5] linetype i linewidth 2
set linetype 5 linecolor 'black' dashtype 2

# The rows of one curve.
rows(paper, study, series) = \
    sprintf('< grep "^%s,%s,%s," "%s/sensitivities.csv"', paper, study, series, data)

set terminal svg size 960,600 font 'sans,12' background 'white'
set output 'mrf.svg'
set multiplot layout 2,3 title 'Heating oil call (MRF), by jumps per year'
do for [study in "'mean reversion' vol 'jump size' moneyness maturity"] {
    set xlabel study
    if (study eq 'jump size') { set xtics 0.05 } else { set xtics autofreq }
    if (study eq 'moneyness') { set key top right } else { unset key }
    plot for [series in '0 3 4.5 6 seasonal'] rows('MRF', study, series) using 4:5 \
        with lines title series
}
unset multiplot

set output 'hom.svg'
set multiplot layout 2,3 title 'Fixed- and floating-strike calls (HOM)'
do for [study in "intensity 'mean level' vol 'mean reversion' 'jump size' fixings"] {
    set xlabel study
    if (study eq 'jump size') { set xtics 0.05 } else { set xtics autofreq }
    if (study eq 'intensity') { set key top left } else { unset key }
    plot for [series in 'fixed floating'] rows('HOM', study, series) using 4:5 \
        with lines title series
}
unset multiplot

set terminal svg size 640,400 font 'sans,12' background 'white'
set output 'density.svg'
set xtics autofreq
set key top right
set title 'Density of the final gas price less its monthly average (FMR, Figure 5)'
set xlabel 'dollars per MMBtu'
plot for [series in "'constant drift' 'market curve'"] rows('FMR', 'density', series) using 4:5 with lines title series

# Google Benchmark's columns: the name, the time in microseconds, and the error.
set output 'inversions.svg'
set title "Time against error: HOM's call with 252 steps"
set logscale xy
set format x '10^{%T}'
set xlabel 'error over the spot'
set ylabel 'microseconds'
set key outside right
names = 'inversion/contour inversion/euler inversion/carrMadan inversion/cosine scalarCos'
titles = "contour Euler Carr-Madan COS 'scalar COS'"
plot for [i=1:5] data . '/inversions.csv' \
    using 11:(strstrt(strcol(1), word(names, i)) > 0 ? $3 : NaN) \
    with linespoints pointtype 7 pointsize 0.5 title word(titles, i)
