description: The base of Table 2 of the flexible paper, with only specific tickets
model: flexible
flights:
  A:
    capacity: 100
    low: {fare: 150, demand: {distribution: poisson, mean: 80}}
    high: {fare: 200, demand: {distribution: poisson, mean: 75}}
  B:
    capacity: 100
    low: {fare: 150, demand: {distribution: poisson, mean: 40}}
    high: {fare: 200, demand: {distribution: poisson, mean: 25}}
