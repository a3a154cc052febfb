# Do callable and flexible offers add up? (Callable paper, section 5.4.)
# Every case has the same customers, whose demand is synthetic.
model: network
method: exact
resources:
  morning: {capacity: 6}
  evening: {capacity: 6}

products:
  morning-low: &low
    {uses: morning, fare: 150, demand: {distribution: poisson, mean: 3}, curve: early}
  evening-low: {<<: *low, uses: evening}
  morning-high: &high
    {uses: morning, fare: 450, demand: {distribution: poisson, mean: 2.5}, curve: late}
  evening-high: {<<: *high, uses: evening}

markets:
  any-time:  # further customers, who would take either flight and mostly pick a cheaper ticket
    demand: {distribution: poisson, mean: 4}
    curve: early
    weights: {morning-low: 1, evening-low: 1}
    no_purchase: 0

curves:
  early: [1, 0]
  late: [0, 1]

cases:
  flexible: &flexible  # 10 off, and the seller picks the flight
    products.either: {uses: morning | evening, fare: 140}
    markets.any-time.weights.either: 8
  callable: &callable  # 40% of low-fare buyers agree to a recall price of 1.5 times their fare
    products: {morning-low.offer: buyback, evening-low.offer: buyback}
    offers.buyback.participation: [[0.5, 0.4]]
  side by side:
    <<: [*flexible, *callable]
  flexible callable too:
    <<: [*flexible, *callable]
    products.either.offer: buyback
  paid if moved:  # 5 off, and a tenth of the fare back if the seller changes the flight
    products.morning-saver: {uses: morning, fare: 145, offer: move, moves_to: evening}
    products.evening-saver: {uses: evening, fare: 145, offer: move, moves_to: morning}
    markets.any-time.weights: {morning-saver: 4, evening-saver: 4}
    offers.move.participation: [[0.1, 1]]
