# Run by "./build.sh plots", which sets `data` to the folder of the CSV files.
set datafile separator ','
set border 3 linecolor '#555555'
set tics nomirror out scale 0.6
set grid linetype 1 linecolor '#e8e8e8' linewidth 1
set format y '%g'
# Okabe and Ito's colours, which the colour-blind can tell apart.
colours = '#0072b2 #d55e00 #009e73 #cc79a7 #333333 #e69f00'
set for [i=1:6] linetype i linewidth 1.8 linecolor rgb word(colours, i) pointtype 7 pointsize 0.55

# The rows of one curve.
rows(paper, study, series) = \
    sprintf('< grep "^%s,%s,%s," "%s/sensitivities.csv"', paper, study, series, data)

set terminal svg size 720,400 font 'sans,12' background 'white'
set output 'smiles.svg'
set title 'WTI options on 13 January 2020: quotes (dots) and one factor model (lines)'
set xlabel 'Strike, dollars a barrel'
set ylabel 'Black vol, %'
set key outside right top reverse Left samplen 2 title 'Delivery'
plot for [i=1:6] rows('WTI', 'fitted', ''.(i + 2)) using 4:5 with lines linetype i \
         title word('March April May June July August', i), \
     for [i=1:6] rows('WTI', 'quoted', ''.(i + 2)) using 4:5 with points linetype i notitle

set output 'density.svg'
set title 'The final gas price less its monthly average (FMR, Figure 5)'
set xlabel 'Dollars per MMBtu'
set ylabel 'Density'
set key title ''
plot for [series in "'constant drift' 'market curve'"] rows('FMR', 'density', series) using 4:5 \
    with lines title series

set terminal svg size 960,600 font 'sans,12' background 'white'
set output 'mrf.svg'
unset title
set ylabel 'Call, dollars a gallon'
set multiplot layout 2,3 title 'A call on heating oil (MRF)' margins 0.08,0.98,0.1,0.92 spacing 0.09,0.12
do for [study in "'mean reversion' vol 'jump size' moneyness maturity"] {
    set xlabel (study eq 'maturity' ? 'maturity, months' : study)
    step = study eq 'jump size' ? 0.05 : study eq 'maturity' ? 3 : study eq 'mean reversion' ? 0.5 : 0.2
    set xtics step
    if (study eq 'maturity') { set key at screen 0.88,0.42 title 'Jumps a year' } else { unset key }
    plot for [series in '0 3 4.5 6 seasonal'] rows('MRF', study, series) using 4:5 with lines title series
}
unset multiplot

set output 'hom.svg'
set ylabel 'Call, over the spot'
set multiplot layout 2,3 title 'Fixed- and floating-strike calls (HOM)' margins 0.09,0.98,0.1,0.9 spacing 0.09,0.12
studies = "intensity 'mean level' vol 'mean reversion' 'jump size' fixings"
do for [i=1:6] {
    set xlabel word(studies, i)
    set xtics real(word('2 0.2 0.2 1 0.05 100', i))
    if (i == 6) { set key at screen 0.98,1 right top vertical title '' } else { unset key }
    plot for [series in 'fixed floating'] rows('HOM', word(studies, i), series) using 4:5 with lines title series.' strike'
}
unset multiplot

# Google Benchmark's columns: the name, the processor time in microseconds, and the error.
set terminal svg size 720,400 font 'sans,12' background 'white'
set output 'inversions.svg'
set margins -1,-1,-1,-1
set title "Time against error: HOM's call with 252 steps"
set logscale xy
set xtics autofreq
set format x '10^{%T}'
set xlabel 'Error over the spot'
set ylabel 'Microseconds'
set key default
set key outside right top reverse Left samplen 2
names = 'inversion/contour inversion/euler inversion/carrMadan inversion/cosine scalarCos'
titles = "'contour (ours)' Euler Carr-Madan COS 'scalar COS'"
plot for [i=1:5] data . '/inversions.csv' \
    using 11:(strstrt(strcol(1), word(names, i)) > 0 ? $4 : NaN) with linespoints title word(titles, i)
