#!/bin/sh
# usage: simulate-measurement.sh SOURCE > TABLE.csv
# Prints the sample table that a gonioreflectometer with 2% noise would measure of an isotropic SOURCE: the light
# at seven angles, and the detector on a grid over one side of the plane of incidence, finer near the mirror.
set -eu
angles=$(awk 'BEGIN {
    for (theta_i = 10; theta_i <= 70; theta_i += 10)
        for (theta_o = 2; theta_o <= 80; theta_o += (theta_o - theta_i) ^ 2 < 150 ? 2 : 6)
            for (phi_o = 180; phi_o >= 0; phi_o -= phi_o > 160 ? 4 : 16)
                print theta_i, 0, theta_o, phi_o
}')
values=$(echo "$angles" | LC_ALL=C awk '{
    for (k = 1; k <= 4; k++)
        $k *= atan2(0, -1) / 180
    print sin($1), 0, cos($1), sin($3) * cos($4), sin($3) * sin($4), cos($3)
}' | brdf-factorize eval "${1:?name a source}")

printf '%s\n%s\n' "$angles" "$values" | LC_ALL=C awk -v OFS=, '
    BEGIN { srand(1); print "theta_i,phi_i,theta_o,phi_o,r,g,b" }
    NF == 4 { $1 = $1; row[++rows] = $0; next }
    { gain = 1 + 0.07 * (rand() - 0.5); print row[++done], gain * $1, gain * $2, gain * $3 }'
