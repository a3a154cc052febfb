description: Table 2 of the flexible paper, with only flexible tickets in the first period
model: flexible
flights:
  A:
    capacity: 100
    high: {fare: 200, demand: {distribution: poisson, mean: 75}}
  B:
    capacity: 100
    high: {fare: 200, demand: {distribution: poisson, mean: 25}}
flexible: {fare: 150, demand: {distribution: poisson, mean: 120}}
sweep:
  flexible.fare: [150, 135, 120, 105, 90]  # 150 times alpha
  control: [static, dynamic]
