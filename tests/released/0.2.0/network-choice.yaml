# Does a flexible ticket pay, once the customers that it takes from other fares are counted?
model: network
resources:
  morning: {capacity: 40}
  evening: {capacity: 50}

products:
  morning-low: {uses: morning, fare: 150}
  evening-low: {uses: evening, fare: 150}
  either: {uses: morning | evening, fare: 120}  # you pick the flight at departure
  morning-high: {uses: morning, fare: 320}
  evening-high: {uses: evening, fare: 300}

# Each customer takes the open product that she likes best, or none. As weights, give the shares
# that each product and "none" get when everything is open. These are synthetic.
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

curves:
  early: [5, 4, 3, 1, 0, 0]
  late: [0, 0, 1, 2, 3, 4]
