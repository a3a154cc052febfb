# Should you offer callables when your rival can too? Customers turned away try the other airline.
model: duopoly
airlines:
  north:
    capacity: 200
    recall_price: 164
    # callable_share: 0.5  # the share of its low-fare tickets that is callable; 1 by default
    low: {fare: 100, demand: {distribution: normal, mean: 148, sd: 29.6}}
    high: {fare: 260, demand: {distribution: normal, mean: 52, sd: 10.4}}
  south:
    capacity: 200
    recall_price: 164
    low: {fare: 100, demand: {distribution: normal, mean: 148, sd: 29.6}}
    high: {fare: 260, demand: {distribution: normal, mean: 52, sd: 10.4}}

correlation: 0.2      # between any two of the four demands, from -1/3 to 1
low_fare_spill: true  # false if only high-fare customers try the other airline

# To ask "what if only we offer them?":
# policy: {offers: north}
