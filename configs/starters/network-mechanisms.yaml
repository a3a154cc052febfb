# Five mechanisms that free a seat for a late high-fare customer, with synthetic demand. Each case
# is compared with the same two flights without any of them.
model: network
resources:
  morning: {capacity: 24}
  evening: {capacity: 24}

products:
  morning-low: {uses: morning, fare: 150}
  evening-low: {uses: evening, fare: 150}
  morning-high: {uses: morning, fare: 480}
  evening-high: {uses: evening, fare: 420}

markets:
  leisure:
    demand: {distribution: negative_binomial, mean: 54, sd: 12}
    curve: early
    weights: {morning-low: 0.4, evening-low: 0.22, morning-high: 0.02}
    no_purchase: 0.36
  business:
    demand: {distribution: negative_binomial, mean: 24, sd: 11}
    curve: late
    weights: {morning-high: 0.45, evening-high: 0.2, morning-low: 0.1, evening-low: 0.03}
    no_purchase: 0.22

curves:
  early: [5, 4, 3, 1, 0, 0]
  late: [0, 0, 1, 2, 3, 4]

cases:  # each point of participation is [premium as a share of the fare, share who accept]
  bumping:  # any low-fare passenger can be bumped, and is then paid twice her fare
    products: {morning-low.offer: deal, evening-low.offer: deal}
    offers.deal.participation: [[1, 1]]
  callables:  # only buyers who accept the offer can be called
    products: {morning-low.offer: deal, evening-low.offer: deal}
    offers.deal.participation: [[0, 0], [1, 0.8]]
  moves:  # a paid move to the other flight, which buyers accept at a lower premium than a call
    products.morning-low: {offer: deal, moves_to: evening}
    products.evening-low: {offer: deal, moves_to: morning}
    offers.deal.participation: [[0, 0], [0.5, 0.8]]
  assigned at booking: &flexible  # a cheaper ticket, whose flight the airline picks at once
    products.either: {uses: morning | evening, fare: 120}
    markets.leisure.weights.either: 0.2
    assign: at_booking
  flexible:  # the same ticket, with the flight picked at departure
    <<: *flexible
    assign: at_departure
