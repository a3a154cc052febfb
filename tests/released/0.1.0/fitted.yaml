model: callable
version: 1
description: "Estimated from history.csv, with an assumed participation for XX318"
cases:
  "XX101":
    capacity: 100
    low:
      fare: 150
      # Standard error of the mean 1.67; sold out on 38% of 52 departures.
      demand: {distribution: negative_binomial, mean: 61.5374, beta: 0.7763}
      # From 26 offers; a share of 0 at the low fare is assumed.
      participation: [[150, 0], [170, 0.1082], [200, 0.2462], [230, 0.4219], [260, 0.6154]]
    high:
      fare: 300
      # Standard error of the mean 2.26; sold out on 31% of 52 departures.
      demand: {distribution: negative_binomial, mean: 34.6439, beta: 4.916}
  "XX205":
    capacity: 150
    low:
      fare: 90
      # Standard error of the mean 3.28; sold out on 40% of 52 departures.
      demand: {distribution: negative_binomial, mean: 100.2, beta: 3.03}
      # From 26 offers; a share of 0 at the low fare is assumed.
      participation: [[90, 0], [110, 0.1078], [140, 0.2955], [170, 0.4093], [200, 0.5789]]
    high:
      fare: 240
      # Standard error of the mean 3.24; sold out on 21% of 52 departures.
      demand: {distribution: negative_binomial, mean: 44.3267, beta: 9.393}
  "XX318":
    # Note: participation is an assumption, as no callables were offered: it rises evenly from
    #   nobody at the low fare to 50% at the high fare; put in your own.
    capacity: 180
    low:
      fare: 120
      # Standard error of the mean 1.75; sold out on 44% of 52 departures.
      demand: {distribution: poisson, mean: 133.231}
      # An assumption, not an estimate.
      participation: [[120, 0], [380, 0.5]]
    high:
      fare: 380
      # Standard error of the mean 0.95; sold out on 25% of 52 departures.
      demand: {distribution: poisson, mean: 43.0069}
