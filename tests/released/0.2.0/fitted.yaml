model: callable
version: 1
description: "Estimated from bookings.csv, with an assumed participation for Station"
cautions:  # Each report repeats these; remove those you have settled.
  - "bookings.csv:8: left out, as cancelled (299 lines: 8, 21, 47, 61, 65, 68, 82, 119 and 291 more)"
  - "flight Station: the nights before 2023-11-06 are left out, as stays that began outside the log may be missing from them"
  - "flight Station: fares differ between departures; the scenario has the medians, 59.8947 and 110.294, and demand is pooled as if the fares had not moved it"
  - "flight Station: participation is an assumption, as no callables were offered: it rises evenly from nobody at the low fare to 50% at the high fare; put in your own"
cases:
  "Station":
    capacity: 30
    low:
      fare: 59.8947
      # Standard error of the mean 0.20; sold out on 23% of 787 departures.
      demand: {distribution: negative_binomial, mean: 15.8995, beta: 0.7823}
      # An assumption, not an estimate.
      participation: [[59.8947, 0], [110.2941, 0.5]]
    high:
      fare: 110.2941
      # Standard error of the mean 0.27; sold out on 26% of 787 departures.
      demand: {distribution: negative_binomial, mean: 10.9958, beta: 2.957}
