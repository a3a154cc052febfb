model: callable
version: 1
description: "Forecast from bookings.csv, with an assumed participation for Station"
cautions:  # Each report repeats these; remove those you have settled.
  - "bookings.csv:8: left out, as cancelled (299 lines: 8, 21, 47, 61, 65, 68, 82, 119 and 291 more)"
  - "flight Station: the nights before 2023-11-06 are left out, as stays that began outside the log may be missing from them"
  - "flight Station: participation is an assumption, as no callables were offered: it rises evenly from nobody at the low fare to 50% at the high fare; put in your own"
low:
  demand: {distribution: negative_binomial}
high:
  demand: {distribution: negative_binomial}
cases: "dated.cases.csv"  # A row for each flight and date; keep it beside this file.
