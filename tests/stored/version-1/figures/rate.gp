# Run `gnuplot rate.gp` in this folder to draw the figure again.
set encoding utf8
set datafile separator ','
data = 'rate.csv'
do for [format in 'pdf svg png'] {
  if (format eq 'pdf') {
    set terminal pdfcairo noenhanced size 3.5in,2.49in font 'Liberation Serif,11' linewidth 1
    marker = 0.45
  }
  if (format eq 'svg') {
    set terminal svg noenhanced size 504,359 font 'Liberation Serif,16' background 'white' linewidth 1.4
    marker = 0.9
  }
  if (format eq 'png') {
    set terminal pngcairo noenhanced size 1050,747 font 'Liberation Serif,11' fontscale 2.1 linewidth 2.1
    marker = 1.9
  }
  set output 'rate.'.format
  set key tmargin center vertical maxrows 1 reverse Left samplen 3 width 0.5
  set grid linecolor rgb '#DDDDDD' dashtype solid linewidth 0.5
  set tics nomirror scale 0.5
  set xlabel 'Scheme' offset 0,0.3
  set ylabel 'Weighted sum rate (bit/s/Hz)' offset 0.8,0
  set xrange [-0.5:1.5]
  set xtics ('fp-bsum' 0, 'global' 1)
  plot data skip 1 using 3:($1 == 0 ? $4 : NaN) with points linecolor rgb '#0072B2' pointtype 7 pointsize marker notitle, \
    data skip 1 using 3:($1 == 0 ? $5 : NaN):(0):($6-$5) with vectors heads size screen 0.005,90 fixed linecolor rgb '#0072B2' dashtype solid notitle
  unset output
}
