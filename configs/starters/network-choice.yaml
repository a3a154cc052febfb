# Does a flexible ticket pay, once the customers that it takes from other fares are counted?
model: network
resources:
  morning: {capacity: 40}
  evening: {capacity: 50}

products:
  morning-low: {uses: morning, fare: 150}
  evening-low: {uses: evening, fare: 150}
  either: {uses: morning | evening, fare: 120}  # the airline picks the flight at departure
  morning-high: {uses: morning, fare: 320}
  evening-high: {uses: evening, fare: 300}

# Customers choose among the open products by a multinomial logit. As weights, give the share of
# customers who buy each product when all are open; no_purchase is the rest. These are synthetic.
markets:
  leisure:
    demand: {distribution: negative_binomial, mean: 90, sd: 18}
    curve: early
    weights: {morning-low: 0.3, evening-low: 0.13, either: 0.2, morning-high: 0.02}
    no_purchase: 0.35
  business:
    demand: {distribution: negative_binomial, mean: 45, sd: 14}
    curve: late
    weights: {morning-high: 0.4, evening-high: 0.15, morning-low: 0.22, evening-low: 0.08}
    no_purchase: 0.15

curves:  # relative demand in each booking period
  early: [5, 4, 3, 1, 0, 0]
  late: [0, 0, 1, 2, 3, 4]
