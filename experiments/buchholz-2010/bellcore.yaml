version: 1
name: buchholz-2010-bellcore
description: >
  Tables 2 to 6 and Figs. 2 and 3 of Buchholz, Kemper and Kriege (2010), on the start of the Bellcore
  trace with four classes of packet size.
include: shared/network-trace.yaml
traces:
  - name: aug89
    path: bc-aug89-100k.tl.gz
    columns: {time: 1, size: 2}
    classes: {by: size, upper: [160, 600, 1300], names: [a, b, c, d]}
    missing: >
      BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html. This file holds its
      first 100,001 lines; the README beside this spec shows how to make it.
